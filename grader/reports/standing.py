"""Groups the verdicts into the few classes that get a colour and a sign of their own."""

from grader.model.results.model import StepMark

FILLS = {
    "right": "#D8EFD3",
    "carried": "#D9E8F7",
    "partial": "#FFF0BF",
    "wrong": "#F8D4D0",
    "open": "#E5DAF3",
    "blank": "#E9E9E9",
}
SIGNS = {"right": "✓", "carried": "↳", "partial": "△", "wrong": "✗", "open": "?", "blank": "–", "unchecked": "·"}
_FIXED = {"correct": "right", "follow_through": "carried", "blank": "blank", "unreadable": "open", "manual": "open"}


def standing(verdict: str | None, earned: bool) -> str:
    return "unchecked" if verdict is None else _FIXED.get(verdict) or ("partial" if earned else "wrong")


def standing_of(mark: StepMark) -> str:
    return standing(mark.verdict, mark.automatic_points > 0)
