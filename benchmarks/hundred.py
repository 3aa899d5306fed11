"""Prints the median seconds in which the API makes and checks 100 cams."""

import time
from statistics import median

import camkit


def sweep() -> float:
    start = time.perf_counter()
    for count in range(100):
        cam = camkit.ThreeCenterCam(stroke=6.4, dwell=20 + count, offset=3)
        camkit.ThreeCenterDesign(rpm=3000, cam=cam).check()
    return time.perf_counter() - start


print(median(sweep() for _ in range(9)))
