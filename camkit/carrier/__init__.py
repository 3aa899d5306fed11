"""Program carriers: the cams that hold the whole stitch program of a bartack or button machine."""
