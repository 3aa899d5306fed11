"""The mechanisms of a sewing machine: the racks of a feed, and the presser foot over them.

What holds for any linkage belongs to `linkages.kinematics`.
"""
