"""The three ways in which an [optimize] table is run: fitting a linkage to its objectives, proposing linkages from
the objectives alone, and tuning any design for one number of its report."""
