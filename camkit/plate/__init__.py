"""General plate cams: any sequence of motion laws, for any follower."""
