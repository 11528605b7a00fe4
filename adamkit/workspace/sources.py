"""What a build tells of its source data."""

from dataclasses import dataclass

from adamkit.workspace.progress import Message


@dataclass(frozen=True)
class Sources:
    sizes: dict[str, tuple[int, int]]
    """Records and variables."""
    simulated: bool
    notice: str
    """The cut-off and the blind, as every output states them. Blank with neither."""
    cutoff: str | None
    days_since: str | None
    """The event from which the data count days, if they have no calendar dates."""
    notes: list[Message]
    log: list[str]
    depends_on_today: bool = False
    """Some dates are after the day of the build, which a later build must judge again."""
