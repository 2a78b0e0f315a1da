"""The caveats on what a building is for: its class (Table 7.2) and its storeys (9.1)."""

import numpy as np

from seiszone_data.arrays import Ints
from seiszone_data.text import Text, joined

from ..caveat import Caveat, needing, on_soils
from ..flags import Verdict
from ..importance import CLASSES
from ..situation import Situation
from ..soil import III
from ..storey_limits import StoreyCheck, StoreyLimits
from ..uses import VENUE, class_range, use_at
from ..values import HIGH, Basis, Mask, anywhere


def _has_use_or_capacity(at: Situation) -> bool:
    return at.stated.scheme.capacity is not None or anywhere(at.use)


def _class_range(at: Situation) -> tuple[Ints, Ints]:
    return class_range(at.use, at.stated.scheme.capacity)


def _class_is_open(at: Situation) -> Mask:
    lowest, highest = _class_range(at)
    return (lowest < highest) & (at.stated_purpose < lowest)


def _class_contradicts(at: Situation) -> Mask:
    lowest, highest = _class_range(at)
    is_outside = (at.stated_purpose < lowest) | (at.stated_purpose > highest)
    return is_outside & (at.use > 0) & (at.stated_purpose > 0)


def _contradiction(at: Situation) -> str:
    lowest, highest = _class_range(at)
    nearest = np.clip(at.stated_purpose, lowest, highest)
    return Text(
        "Class {given} was given, but Table 7.2 puts this use ({use}) in class {own}. The higher, {used}, is used.",
        given=CLASSES[at.stated_purpose.item() - 1],
        use=use_at(at.use.item()).name,
        own=CLASSES[nearest.item() - 1],
        used=CLASSES[at.purpose.item() - 1],
    )


def _has_status(at: Situation, status: int) -> Mask:
    checked = at.checked_storeys
    return checked is not None and (checked.status == status) & (at.use > 0)


def _limits_in_words(at: Situation, clause: str, *, exceeded_only: bool) -> list[str]:
    """A sentence for each limit that a single site's soil types have, at the top of the range."""
    assert at.checked_storeys is not None
    most = at.checked_storeys.most[:, HIGH : HIGH + 1]
    shown = np.isfinite(most) & ((at.storeys > most) | (not exceeded_only))
    use = use_at(at.use.item()).name
    sentences = []
    for limit in np.unique(most[shown])[::-1].tolist():
        text = Text(
            "The most storeys for this use ({use}) are {most:g} ({clause}).", use=use, most=limit, clause=clause
        )
        sentences.append(on_soils(at, most == limit, text))
    return sentences


def _too_many(at: Situation, clause: str) -> str:
    planned = Text("Too many storeys: {storeys}.", storeys=at.storeys.item())
    return joined([planned, *_limits_in_words(at, clause, exceeded_only=True)])


def _may_be_too_many(at: Situation, clause: str) -> str:
    sentences = [
        Text("The planned storeys, {storeys}, may be too many.", storeys=at.storeys.item()),
        *_limits_in_words(at, clause, exceeded_only=True),
    ]
    if anywhere(at.soil_is_open) and at.soil.item() != III:
        sentences.append(Text("That is on soil III, which a soil map rules out only if it is declared complete."))
    if at.intensity_basis.item() == Basis.estimate:
        sentences.append(Text("That is at the top of the range of an estimated intensity."))
    return joined(sentences)


def use_caveats(limits: StoreyLimits) -> tuple[Caveat[Situation], ...]:
    """With the edition's limits on storeys."""
    clause = limits.clause
    no_storeys = Text("This use has a storey limit ({clause}). Give the storeys to check it.", clause=clause)
    return needing(
        _has_use_or_capacity,
        Caveat(
            "too_many_storeys",
            Text("The planned storeys are more than this use may have here ({clause}).", clause=clause),
            where=lambda at: _has_status(at, StoreyCheck.exceeded),
            detail=lambda at: _too_many(at, clause),
            least_verdict=Verdict.unfavourable,
        ),
        Caveat(
            "maybe_too_many_storeys",
            Text(
                "The planned storeys may be more than this use may have ({clause}): they are on soil III, or at the "
                "top of the intensity's range.",
                clause=clause,
            ),
            where=lambda at: _has_status(at, StoreyCheck.possible),
            detail=lambda at: _may_be_too_many(at, clause),
            least_verdict=Verdict.investigate,
        ),
        Caveat(
            "storeys_unchecked",
            Text(
                "The storey limit of this use ({clause}) was not checked: the site intensity is an estimate, or is "
                "not known.",
                clause=clause,
            ),
            where=lambda at: _has_status(at, StoreyCheck.unknown) & (at.storeys > 0),
            least_verdict=Verdict.investigate,
        ),
        Caveat(
            "storeys_not_given",
            no_storeys,
            where=lambda at: _has_status(at, StoreyCheck.unknown) & (at.storeys == 0),
            detail=lambda at: joined([no_storeys, *_limits_in_words(at, clause, exceeded_only=False)]),
        ),
        Caveat(
            "class_open",
            Text(
                "The use alone does not settle the purpose class (Table 7.2). A hospital is taken as class III, but a "
                "surgical one is IV. A venue needs its capacity, and a station its class."
            ),
            where=_class_is_open,
            detail=lambda at: use_at(at.use.item()).question or "",
        ),
        Caveat(
            "class_contradicts_use",
            Text("The purpose class that was given is not that of the use (Table 7.2). The higher one is used."),
            where=_class_contradicts,
            detail=_contradiction,
        ),
        Caveat(
            "capacity_unused",
            Text("The capacity has no effect here: it decides the class of the use venue only."),
            where=lambda at: at.stated.scheme.capacity is not None and at.use != VENUE,
        ),
    )
