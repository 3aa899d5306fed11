"""Design cams and the linkages they drive, from a few numbers to parts a shop can cut.

    design = camkit.load("cam.toml")
    report = design.check()
    design.build("out")

The names in `__all__` are the public interface; everything else may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

if TYPE_CHECKING:
    from camcore.errors import DesignError, NothingFitsError
    from camcore.findings import Finding
    from camkit.assembly.tables import JointLoad, LinkChoice, Parts
    from camkit.cams.tables import Body, Follower, Holes, Hub, Keyway, Limits, Load
    from camkit.carrier.design import CarrierBody, CarrierCam, CarrierDesign, CarrierLimits, Needle, Pattern, Track
    from camkit.design.base import Design
    from camkit.design.common import Machining, Material, OutputOptions, StrengthLimits
    from camkit.design.loading import load
    from camkit.foot.design import Cloth, Foot, FootDesign, FootLimits, FootRack, Hinge, Layer, Seam, Stop, UpperRack
    from camkit.imported.design import ImportedCam, ImportedDesign, ImportedLimits
    from camkit.linkage.design import (
        FeedRack,
        Free,
        LinkageDesign,
        LinkageLimits,
        LinkageNeedle,
        Objective,
        Optimize,
        Regulator,
    )
    from camkit.linkage.group_tables import (
        CamGroup,
        CrankGroup,
        ForkGroup,
        PointGroup,
        PRPGroup,
        RPPGroup,
        RPRGroup,
        RRPGroup,
        RRRGroup,
        TriadGroup,
    )
    from camkit.part.design import (
        EccentricPart,
        ForkEye,
        ForkPart,
        LinkPart,
        PartDesign,
        PartLoad,
        RackPart,
        RockerArm,
        RockerPart,
        RodPart,
        SliderPart,
    )
    from camkit.plate.design import MotionSegment, PlateCam, PlateDesign
    from camkit.publish import CheckFailedError
    from camkit.report import Report
    from camkit.threecenter.design import ThreeCenterCam, ThreeCenterDesign

# Each name is imported when it is first used, so that a command pays only for the kind that it runs.
_HOMES = {
    "camcore.errors": "DesignError NothingFitsError",
    "camcore.findings": "Finding",
    "camkit.assembly.tables": "JointLoad LinkChoice Parts",
    "camkit.cams.tables": "Body Follower Holes Hub Keyway Limits Load",
    "camkit.carrier.design": "CarrierBody CarrierCam CarrierDesign CarrierLimits Needle Pattern Track",
    "camkit.design.base": "Design",
    "camkit.design.common": "Machining Material OutputOptions StrengthLimits",
    "camkit.design.loading": "load",
    "camkit.foot.design": "Cloth Foot FootDesign FootLimits FootRack Hinge Layer Seam Stop UpperRack",
    "camkit.imported.design": "ImportedCam ImportedDesign ImportedLimits",
    "camkit.linkage.design": ("FeedRack Free LinkageDesign LinkageLimits LinkageNeedle Objective Optimize Regulator "),
    "camkit.linkage.group_tables": (
        "CamGroup CrankGroup ForkGroup PRPGroup PointGroup RPPGroup RPRGroup RRPGroup RRRGroup TriadGroup "
    ),
    "camkit.part.design": (
        "EccentricPart ForkEye ForkPart LinkPart PartDesign PartLoad RackPart RockerArm RockerPart RodPart SliderPart "
    ),
    "camkit.plate.design": "MotionSegment PlateCam PlateDesign",
    "camkit.publish": "CheckFailedError",
    "camkit.report": "Report",
    "camkit.threecenter.design": "ThreeCenterCam ThreeCenterDesign",
}

__all__ = [
    "Body", "CamGroup", "CarrierBody", "CarrierCam", "CarrierDesign", "CarrierLimits", "CheckFailedError", "Cloth",
    "CrankGroup", "Design", "DesignError", "EccentricPart", "FeedRack", "Finding", "Follower", "Foot", "FootDesign",
    "FootLimits", "FootRack", "ForkEye", "ForkGroup", "ForkPart", "Free", "Hinge", "Holes", "Hub", "ImportedCam",
    "ImportedDesign", "ImportedLimits", "JointLoad", "Keyway", "Layer", "Limits", "LinkChoice", "LinkPart",
    "LinkageDesign", "LinkageLimits", "LinkageNeedle", "Load", "Machining", "Material", "MotionSegment", "Needle",
    "NothingFitsError", "Objective", "Optimize", "OutputOptions", "PRPGroup", "PartDesign", "PartLoad", "Parts",
    "Pattern", "PlateCam", "PlateDesign", "PointGroup", "RPPGroup", "RPRGroup", "RRPGroup", "RRRGroup", "RackPart",
    "Regulator", "Report", "RockerArm", "RockerPart", "RodPart", "Seam", "SliderPart", "Stop", "StrengthLimits",
    "ThreeCenterCam", "ThreeCenterDesign", "Track", "TriadGroup", "UpperRack", "load",
]  # fmt: skip

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        for module, names in _HOMES.items():
            if name in names.split():
                globals()[name] = getattr(import_module(module), name)
                return globals()[name]
        raise AttributeError(f"module 'camkit' has no attribute '{name}'")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
