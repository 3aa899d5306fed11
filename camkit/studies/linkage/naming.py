"""The joints and links that a linkage's masses, springs and loads name."""

from camcore.errors import DesignError, choices
from camkit.schema.loads import Mass, Spring
from camkit.studies.linkage.builder import Builder
from linkages.kinematics.links import GROUND, Chain


def refuse_unknown_names(builder: Builder, chain: Chain) -> None:
    design = builder.design
    for place, load in enumerate(design.load):
        carrier_of(builder, chain, f"load[{place}].joint", load.joint)
    for place, mass in enumerate(design.mass):
        link_of_mass(builder, chain, f"mass[{place}]", mass)
    for place, spring in enumerate(design.spring):
        links_of_spring(builder, chain, f"spring[{place}]", spring)


def carrier_of(builder: Builder, chain: Chain, key: str, joint: str, moving: bool = True) -> str:
    builder.require(key, [joint], moving)
    if (carrier := chain.carriers[joint]) is None:
        raise DesignError(
            f'{key} names "{joint}", which lies on no rigid link, so nothing could carry a force there. '
            "Take that point from two joints of one link."
        )
    return carrier


def link_named(builder: Builder, chain: Chain, key: str, link: str | tuple[str, str]) -> str:
    if isinstance(link, str):
        if link not in chain.links:
            raise DesignError(f'{key} = "{link}" is no link of this design. {choices(link, chain.links)}')
        return link
    builder.require(key, link, moving=False)
    name = chain.holding(*link)
    if name is None or name == GROUND:
        reason = "both are fixed" if name else "no one link holds both"
        listed = "; ".join(", ".join(own.joints) for own in list(chain.links.values())[:30] if len(own.joints) > 1)
        cure = f"The joints of each link are: {listed}." if listed else choices("", chain.links)
        raise DesignError(f'{key} = ["{link[0]}", "{link[1]}"] is no moving link: {reason}. {cure}')
    return name


def link_of_mass(builder: Builder, chain: Chain, key: str, mass: Mass) -> str:
    if mass.link is not None:
        return link_named(builder, chain, f"{key}.link", mass.link)
    name = carrier_of(builder, chain, f"{key}.joint", mass.joint or "")
    link, meeting = chain.links[name], [own.name for own in chain.links.values() if mass.joint in own.joints]
    if mass.replaces and link.role not in ("slider", "yoke"):
        raise DesignError(
            f'{key}.replaces needs the link whose part it stands for, in place of joint = "{mass.joint}". '
            f"Give link, with at and inertia: {' or '.join(meeting)}."
        )
    return name


def links_of_spring(builder: Builder, chain: Chain, key: str, spring: Spring) -> tuple[str, str]:
    """Between which it acts. Of a torsion spring, the one that its torque is given for comes first."""
    if spring.joints:
        first, second = (carrier_of(builder, chain, f"{key}.joints", joint, False) for joint in spring.joints)
        if both := chain.holding(*spring.joints):
            where = "are both fixed" if both == GROUND else f"lie on one link, {both}"
            raise DesignError(
                f"{key}.joints: {' and '.join(spring.joints)} {where}, so a spring between them does nothing. "
                "Name joints that move against each other."
            )
        return first, second
    pivot = spring.pivot or ""
    builder.require(f"{key}.pivot", [pivot], moving=False)
    meeting = [link.name for link in chain.links.values() if pivot in link.joints]
    is_fixed = pivot in chain.fixed
    if len(meeting) + is_fixed < 2:
        pins = dict.fromkeys(pin.joint for pin in chain.pins)
        raise DesignError(
            f'{key}.pivot = "{pivot}" is no pin: nothing turns there. {choices("", pins) if pins else ""}'
        )
    if spring.link is None and not (is_fixed and len(meeting) == 1):
        raise DesignError(f"{key}.link is missing. Name the link that it turns at {pivot}: {' or '.join(meeting)}.")
    link = link_named(builder, chain, f"{key}.link", spring.link or meeting[0])
    if link not in meeting:
        raise DesignError(f"{key}.link names {link}, which is not pinned at {pivot}. Use {' or '.join(meeting)}.")
    if not is_fixed and len(meeting) > 2:
        raise DesignError(
            f'{key}.pivot = "{pivot}" joins {len(meeting)} links, and a torsion spring lies between two. '
            "Use a spring between joints."
        )
    return link, GROUND if is_fixed else next(other for other in meeting if other != link)
