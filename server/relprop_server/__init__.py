"""The relprop gRPC server. Its interface is the `relprop-server` command."""
