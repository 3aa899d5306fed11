"""The shape of a barrel cam: the roller on a drum, where its walls undercut, and the metal beside its grooves.

The follower moves in the XZ plane, whose points are x + iz. The walls themselves are `camcore.drum`.
"""
