"""Three-center cams: constant width, so they run in a yoke or a fork without a spring."""
