"""The presser foot on its cloth. Lengths are mm, forces N and times s, so a mass is in tonnes."""
