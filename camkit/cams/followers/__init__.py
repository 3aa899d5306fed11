"""A follower is a tip on a guide: a roller, a knife edge or a flat face, that slides or swings.

`Tip` and `Guide` are all that the rest of the mathematics knows of one, so what differs between followers belongs here.
"""
