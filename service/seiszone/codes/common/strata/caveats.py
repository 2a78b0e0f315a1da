"""The caveats on a borehole log, under any code."""

from seiszone_data.text import Text, joined

from ..caveat import Caveat, needing
from ..situation import Situation
from .log import RemarkKind

_TEXTS: dict[RemarkKind, str] = {
    "no_type": Text("The log gives the site no soil type."),
    "overruled": Text("The soil type that is used is not the one that the log's description gives."),
    "two_results": Text("The log allows more than one soil type."),
    "worst_of_several": Text("The worst of several boreholes is taken."),
    "contradiction": Text("The log contradicts itself."),
    "silent": Text("The code's notes leave something in this log open."),
    "unread": Text("A part of the log was not used."),
}


def _caveat(kind: RemarkKind) -> Caveat[Situation]:
    def said(at: Situation) -> list[str]:
        return at.stated.survey.said(kind) if at.stated.survey else []

    return Caveat(f"log_{kind}", _TEXTS[kind], where=lambda at: bool(said(at)), detail=lambda at: joined(said(at)))


ON_THE_LOG = needing(lambda at: at.stated.survey is not None, *map(_caveat, _TEXTS))
