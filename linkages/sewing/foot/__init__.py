"""The presser foot on its cloth: its model, its integration over a turn, and its behaviour over speed.

Lengths are mm, forces N and times s, so a mass is in tonnes.
"""
