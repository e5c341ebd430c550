"""Dates, clock times and ranges of them, as people and programs write them."""

from __future__ import annotations

import collections
import datetime
import functools
import itertools
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from .cells import cell_text
from .number_formats import EPOCH_1900

HOUR = 3_600
DAY = 86_400

_CLOCK = re.compile(
    r"(?:^|[ T_]|(?<=日))(\d{1,2})(?:[:h](\d\d)(?::(\d\d(?:[.,]\d+)?))?|(?= ?[ap]\.?m))"
    r"(?: ?([ap])\.?m\.?)? ?(?:(Z|\(?UTC\)?|GMT)? ?(?:([-+])(\d\d?):?(\d\d)?)?|\(?[A-Z]{1,4}\)?)$",
    re.IGNORECASE,
)
_DURATION = re.compile(r"(\d{1,4}) days?,? (\d\d?):(\d\d):(\d\d)")
_RANGE = re.compile(r"[\[(](.+), (.+)[\])]|(.+?)(?: - | to | ?[–—~] ?)(.+)")
_TIGHT_RANGE = re.compile(r"((?:.*[ T])?)(\d\d?:\d\d)-(\d\d?:\d\d)")
_HOUR_RANGE = re.compile(r"(\d\d?) ?[-–] ?(\d\d?)")
_COMPACT = re.compile(r"((?:19|20)\d\d[01]\d[0-3]\d)(?:[ T_]?(\d\d)(\d\d)?(\d\d)?(Z?))?")
_DATE_AND_HOUR = re.compile(r"\d{4}-\d\d-\d\d[ T]\d\d")
_SERIAL = re.compile(r"[2-7]\d{4}([.,]\d+)?")
_UNIX = re.compile(r"(1[0-8]\d{8})(000){0,3}")
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]* ", re.IGNORECASE)
_DATE_STYLES = (
    *("%Y %m %d", "%d %m %Y", "%m %d %Y", "%d %m %y", "%m %d %y", "%Y%m%d"),
    *("%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y", "%d %b %y", "%d%b%Y", "%Y %b %d"),
)
_UNIX_EPOCH = datetime.datetime(1970, 1, 1, tzinfo=datetime.timezone.utc)
_LONGEST = 100


class Moment(NamedTuple):
    """What a cell says of when its row is. All but `day`, an ordinal, are in seconds."""

    day: int | None
    clock: float | None
    offset: float | None = None
    length: float | None = None

    @property
    def wall(self) -> float:
        """Seconds as a clock on the wall counts them."""
        return (self.day or 0) * DAY + (self.clock or 0)


def read_moments(
    cells: Sequence[Any], epoch: datetime.datetime = EPOCH_1900, *, numbers: bool = True
) -> tuple[list[Moment | None], bool]:
    """Each cell's moment, and whether day and month could also be the other way round.

    With `numbers`, 20260504, a workbook's 46146.25 and Unix time are dates too.
    """
    texts = _with_spaced_ranges([_as_text(cell, epoch, numbers) for cell in cells])
    first = next((text for text in texts if text), "")
    styles = [style for style in _DATE_STYLES if _moment(first, style)] or [_DATE_STYLES[0]]
    if re.match(r"\d\d?\.", first):  # No one puts the month first before a point.
        styles = [style for style in styles if not style.startswith("%m")] or styles
    if len(styles) == len(_DATE_STYLES):  # A time with no date.
        styles = styles[:1]
    # The right order of day and month leaves the fewest uneven steps.
    best, *others = sorted(([_moment(t, style) for t in texts] for style in styles), key=_disorder)
    return best, any(o != best and _disorder(o) == _disorder(best) for o in others)


def usual_step(steps: Sequence[float]) -> float:
    """The commonest forward step, or 0 if there is none."""
    counted = collections.Counter(step for step in steps if step > 0)
    return min(counted, key=lambda step: (-counted[step], step), default=0)


def steps_between(times: Sequence[float]) -> list[float]:
    """The whole seconds from each time to the next."""
    return [float(round(b - a)) for a, b in itertools.pairwise(times)]


def _disorder(moments: list[Moment | None]) -> tuple[int, int, float]:
    steps = steps_between([moment.wall if moment else 0 for moment in moments])
    return moments.count(None), len(set(steps)), usual_step(steps)


def _as_text(cell: Any, epoch: datetime.datetime, numbers: bool) -> str:
    if hasattr(cell, "left"):  # A pandas Interval.
        return f"{_as_text(cell.left, epoch, numbers)} - {_as_text(cell.right, epoch, numbers)}"
    if hasattr(cell, "start_time"):  # A pandas Period.
        return f"{cell.start_time} - {(cell + 1).start_time}"
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 1440} days {minutes // 60 % 24}:{minutes % 60:02}:{seconds:02}"
    if isinstance(cell, datetime.datetime) and cell.year <= 1900:  # A time with a dummy date.
        return str(cell.time())
    text = " ".join(cell_text(cell)[:_LONGEST].split())
    return _number_as_date(text, epoch) if numbers else text


def _number_as_date(text: str, epoch: datetime.datetime) -> str:
    if compact := _COMPACT.fullmatch(text):
        day, hour, minute, second, zone = compact.groups()
        clock = f" {hour}:{minute or '00'}:{second or '00'}{zone}" if hour else ""
        return f"{day[:4]}-{day[4:6]}-{day[6:]}{clock}"
    if _SERIAL.fullmatch(text):
        minutes = round(float(text.replace(",", ".")) * DAY / 60)
        return str(epoch + datetime.timedelta(minutes=minutes))
    if unix := _UNIX.fullmatch(text):
        return str(_UNIX_EPOCH + datetime.timedelta(seconds=int(unix[1])))
    if _DATE_AND_HOUR.fullmatch(text):
        return f"{text}:00"
    if hours := _HOUR_RANGE.fullmatch(text):
        return f"{hours[1]}:00 - {hours[2]}:00"
    return text


def _with_spaced_ranges(texts: list[str]) -> list[str]:
    """After a date, 00:00-00:15 is a time and its offset, unless the next row starts at 00:15."""
    found = [_TIGHT_RANGE.fullmatch(text) for text in texts[:2]]
    if not found or not found[0]:
        return texts
    chained = (
        len(found) > 1 and found[1] and found[0][3] == found[1][2] and found[1][3] != found[0][3]
    )
    if found[0][1] and not chained:
        return texts
    return [_TIGHT_RANGE.sub(r"\1\2 - \3", text) for text in texts]


def _moment(text: str, style: str) -> Moment | None:
    ends = _RANGE.fullmatch(text)
    if not ends:
        return _instant(text, style)
    start, end = (_instant(part, style) for part in filter(None, ends.groups()))
    if not start or not end:
        return _instant(text, style)
    length = end.wall - start.wall
    if end.day is None or start.day is None:
        length = length % DAY or DAY
    elif start.offset is not None and end.offset is not None:
        length -= end.offset - start.offset
    return start._replace(length=length)


def _instant(text: str, style: str) -> Moment | None:
    if duration := _DURATION.fullmatch(text):
        days, hours, minutes, seconds = map(int, duration.groups())
        return Moment(None, days * DAY + hours * HOUR + minutes * 60 + seconds)
    clock = offset = None
    if found := _CLOCK.search(text):
        hour, minute, second, half, utc, sign, zone_hour, zone_minute = found.groups()
        if int(minute or 0) >= 60 or int(zone_hour or 0) >= 24 or int(zone_minute or 0) >= 60:
            return None
        hours = int(hour) % 12 + 12 * (half.lower() == "p") if half else int(hour)
        clock = (
            hours * HOUR + int(minute or 0) * 60 + round(float((second or "0").replace(",", ".")))
        )
        if sign or utc:
            offset = int(f"{sign or ''}1") * (
                int(zone_hour or 0) * HOUR + int(zone_minute or 0) * 60
            )
        text = text[: found.start()]
        if not text:
            return Moment(None, clock, offset)
    day = _ordinal(text, style)
    return None if day is None else Moment(day, clock, offset)


@functools.lru_cache(maxsize=1024)
def _ordinal(text: str, style: str) -> int | None:
    words = re.sub(r"[-/.,\s年月日년월일]+", " ", _WEEKDAY.sub("", text)).strip()
    if style == "%Y%m%d" and len(words) != len("20260504"):
        return None
    try:
        date = datetime.datetime.strptime(words, style)
    except ValueError:
        return None
    return date.toordinal() if 1000 < date.year < 9000 else None
