"""The forces in a moving linkage: what acts on it, the reactions at its joints, and the torque on its shaft.

What those forces do to a part belongs to `linkages.parts`.
"""
