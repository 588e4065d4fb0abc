"""The relprop API: generated messages in `relprop.v1`."""

__version__ = "1.0.0"
