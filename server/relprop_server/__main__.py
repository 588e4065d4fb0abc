from relprop_server.main import main

raise SystemExit(main())
