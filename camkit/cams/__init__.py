"""What every family of cams shares: followers, the solver, the body, checks and outputs."""
