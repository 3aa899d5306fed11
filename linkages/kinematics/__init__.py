"""Where the joints are: drivers and Assur groups, their assembly, their links and their travels.

Every formula takes an array of shaft angles, and gives derivatives when it is given jets.
"""
