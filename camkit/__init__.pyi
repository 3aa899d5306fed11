from .comparing import Comparison, compare
from .errors import CheckFailedError
from .files import Written
from .inspecting import inspect
from .joints import Joint, Joints, JointValues
from .motions import Motion, MotionValues
from .parts import Groove, Part, Profile
from .report import Report
from .results import Result
from .schema.assembly import KeepOut, LinkChoice, Parts
from .schema.barrel import BarrelCam, BarrelDesign, BarrelTrack, RotaryMachining
from .schema.body import Body, Chamfers, Counterbore, Flat, Holes, Hub, Keyway, SetScrew, Step
from .schema.cam import Follower, Limits
from .schema.carrier import CarrierBody, CarrierCam, CarrierDesign, Track
from .schema.common import Material, OutputOptions, StrengthLimits
from .schema.design import Design, load, loads
from .schema.drawing import Drawing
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
from .schema.linkage import Event, FeedRack, LinkageDesign, LinkageLimits, LinkageNeedle, Regulator
from .schema.loads import JointLoad, Load, Mass, Sizing, Spring
from .schema.making import Machining, Printing
from .schema.optimize import Free, Goal, Objective, Optimize, Propose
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
from .schema.plate import PlateCam, PlateDesign
from .schema.segments import Condition, MotionSegment
from .schema.steps import CarrierLimits, Needle, Pattern
from .schema.three_center import ThreeCenterCam, ThreeCenterDesign
from .schema.tolerances import Tolerances
from .schema.train import Train
from .shared import Arc, Curve, DesignError, Finding, Line, NothingFitsError, Table
from .starting import starters, write_starter
from .sweeping import Sweep, sweep
from .synthesis import Synthesis
from .variants import Variant

__version__: str
__all__ = [
    "Arc",
    "BarrelCam",
    "BarrelDesign",
    "BarrelTrack",
    "Body",
    "CamGroup",
    "CarrierBody",
    "CarrierCam",
    "CarrierDesign",
    "CarrierLimits",
    "Chamfers",
    "CheckFailedError",
    "Cloth",
    "Comparison",
    "Condition",
    "Counterbore",
    "CrankGroup",
    "Curve",
    "Design",
    "DesignError",
    "Drawing",
    "EccentricPart",
    "Event",
    "FeedRack",
    "Finding",
    "Flat",
    "Follower",
    "Foot",
    "FootDesign",
    "FootLimits",
    "FootRack",
    "ForkEye",
    "ForkGroup",
    "ForkPart",
    "Free",
    "Goal",
    "Groove",
    "Hinge",
    "Holes",
    "Hub",
    "ImportedCam",
    "ImportedDesign",
    "ImportedLimits",
    "Joint",
    "JointLoad",
    "JointValues",
    "Joints",
    "KeepOut",
    "Keyway",
    "Layer",
    "Limits",
    "Line",
    "LinkChoice",
    "LinkPart",
    "LinkageDesign",
    "LinkageLimits",
    "LinkageNeedle",
    "Load",
    "Machining",
    "Mass",
    "Material",
    "Motion",
    "MotionSegment",
    "MotionValues",
    "Needle",
    "NothingFitsError",
    "Objective",
    "Optimize",
    "OutputOptions",
    "PRPGroup",
    "Part",
    "PartDesign",
    "PartLoad",
    "Parts",
    "Pattern",
    "PlateCam",
    "PlateDesign",
    "PointGroup",
    "Printing",
    "Profile",
    "Propose",
    "RPPGroup",
    "RPRGroup",
    "RRPGroup",
    "RRRGroup",
    "RackPart",
    "Regulator",
    "Report",
    "Result",
    "RockerArm",
    "RockerPart",
    "RodPart",
    "RotaryMachining",
    "Seam",
    "SetScrew",
    "Sizing",
    "SliderPart",
    "Spring",
    "Step",
    "Stop",
    "StrengthLimits",
    "Sweep",
    "Synthesis",
    "Table",
    "ThreeCenterCam",
    "ThreeCenterDesign",
    "Tolerances",
    "Track",
    "Train",
    "TriadGroup",
    "UpperRack",
    "Variant",
    "Written",
    "compare",
    "inspect",
    "json_schema",
    "load",
    "loads",
    "starters",
    "sweep",
    "write_starter",
]  # fmt: skip
