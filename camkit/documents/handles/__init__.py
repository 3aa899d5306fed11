"""What the editor lets the user drag, and which keys follow. Each kind has a module with `handles(study)`."""
