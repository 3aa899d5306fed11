"""The forces in a moving linkage: reactions at its joints, and the torque on its shaft.

What those forces do to a part belongs to `linkages.parts`.
"""
