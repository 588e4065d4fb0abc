from relprop_client.cli import main

raise SystemExit(main())
