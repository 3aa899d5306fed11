from .building import Written
from .errors import CheckFailedError
from .inspecting import inspect
from .joints import Joint, Joints, JointValues
from .motions import Motion, MotionValues
from .parts import Groove, Part, Profile
from .report import Report
from .results import Result
from .schema.assembly import LinkChoice, Parts
from .schema.cam import Body, Follower, Holes, Hub, Keyway, Limits
from .schema.carrier import CarrierBody, CarrierCam, CarrierDesign, CarrierLimits, Needle, Pattern, Track
from .schema.common import Machining, Material, OutputOptions, StrengthLimits
from .schema.design import Design, load, loads
from .schema.editors import json_schema
from .schema.foot import Cloth, Foot, FootDesign, FootLimits, FootRack, Hinge, Layer, Seam, Stop, UpperRack
from .schema.groups import (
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
from .schema.imported import ImportedCam, ImportedDesign, ImportedLimits
from .schema.linkage import FeedRack, Free, LinkageDesign, LinkageLimits, LinkageNeedle, Objective, Optimize, Regulator
from .schema.loads import JointLoad, Load, Mass, Sizing, Spring
from .schema.part import (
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
from .schema.plate import MotionSegment, PlateCam, PlateDesign
from .schema.three_center import ThreeCenterCam, ThreeCenterDesign
from .shared import Arc, Curve, DesignError, Finding, Line, NothingFitsError, Table
from .starting import starters, write_starter
from .synthesis import Synthesis

__version__: str
__all__ = [
    "Arc", "Body", "CamGroup", "CarrierBody", "CarrierCam", "CarrierDesign", "CarrierLimits", "CheckFailedError",
    "Cloth", "CrankGroup", "Curve", "Design", "DesignError", "EccentricPart", "FeedRack", "Finding", "Follower", "Foot",
    "FootDesign", "FootLimits", "FootRack", "ForkEye", "ForkGroup", "ForkPart", "Free", "Groove", "Hinge", "Holes",
    "Hub", "ImportedCam", "ImportedDesign", "ImportedLimits", "Joint", "JointLoad", "JointValues", "Joints", "Keyway",
    "Layer", "Limits", "Line", "LinkChoice", "LinkPart", "LinkageDesign", "LinkageLimits", "LinkageNeedle", "Load",
    "Machining", "Mass", "Material", "Motion", "MotionSegment", "MotionValues", "Needle", "NothingFitsError",
    "Objective", "Optimize", "OutputOptions", "PRPGroup", "Part", "PartDesign", "PartLoad", "Parts", "Pattern",
    "PlateCam", "PlateDesign", "PointGroup", "Profile", "RPPGroup", "RPRGroup", "RRPGroup", "RRRGroup", "RackPart",
    "Regulator", "Report", "Result", "RockerArm", "RockerPart", "RodPart", "Seam", "Sizing", "SliderPart", "Spring",
    "Stop", "StrengthLimits", "Synthesis", "Table", "ThreeCenterCam", "ThreeCenterDesign", "Track", "TriadGroup",
    "UpperRack", "Written", "inspect", "json_schema", "load", "loads", "starters", "write_starter",
]  # fmt: skip
