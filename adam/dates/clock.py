"""The time written into files. It is never the present, so that equal inputs give equal bytes."""

import os
from datetime import UTC, datetime

from adam.errors import DefinitionError

EARLIEST_ZIP_TIME = datetime(1980, 1, 1)


def stamp(stated: datetime | None = None) -> datetime:
    """SOURCE_DATE_EPOCH if it is set, else the stated time, else 1980-01-01."""
    epoch = os.environ.get("SOURCE_DATE_EPOCH", "").strip()
    if not epoch:
        return stated or EARLIEST_ZIP_TIME
    try:
        return datetime.fromtimestamp(int(epoch), UTC).replace(tzinfo=None)
    except (ValueError, OverflowError, OSError):
        raise DefinitionError(
            f"SOURCE_DATE_EPOCH is {epoch!r}. Set it to whole seconds since 1970, or unset it."
        ) from None
