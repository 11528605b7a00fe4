"""An instrument's rules as method text, complete enough to program from."""

from adam.derive.frames import name_of
from adam.derive.instruments.declaration import Answers, Instrument, Score
from adam.derive.instruments.items import in_short, spelt_out
from adam.derive.phrases import in_words, where_phrase
from adam.frames.columns import show_value

_FILLS = {
    "mean": "A missing part takes the mean of the others",
    "prorate": "A missing part takes its lowest value plus a share of its range: the others' "
    "points above their lowest values, over the sum of their ranges",
    "zero": "A missing part adds 0",
}
_ROUNDINGS = {
    "nearest": "rounded to a whole number, halves away from zero",
    "up": "rounded up to a whole number",
    "down": "rounded down to a whole number",
}


def allowed_phrase(allowed: Answers) -> str:
    if allowed.points:
        return in_words(allowed.points, "or")
    low = "" if allowed.low is None else f" from {show_value(allowed.low)}"
    high = "" if allowed.high is None else f" {'to' if low else 'up to'} {show_value(allowed.high)}"
    return f"a {'whole ' * allowed.whole}number{low}{high}"


def items_rule(name: str, instrument: Instrument) -> str:
    ranges = [
        f"{in_short(spelt_out(entry))}, {_answers_phrase(allowed)}"
        for entry, allowed in instrument.items.items()
    ]
    rule = f"Items of {name}: {'; '.join(ranges)}. Any other answer stops the build."
    if instrument.reversed:
        rule += f" Reversed (lowest + highest - answer): {in_short(instrument.reversed)}."
    return f"{rule} {instrument.note}".strip()


def _answers_phrase(allowed: Answers) -> str:
    phrase = allowed_phrase(allowed)
    if any(answer != points for answer, points in allowed.points.items()):
        phrase += f", which score {in_words(allowed.points.values())}"
    if allowed.unanswered:
        phrase += f" ({in_words(allowed.unanswered, 'or')} is no answer)"
    if allowed.words:
        meanings = (
            f"'{word}' is {'no answer' if number is None else show_value(number)}"
            for word, number in allowed.words.items()
        )
        phrase += f" (with no number, {in_words(meanings)})"
    return phrase


def score_rule(code: str, instrument: Instrument) -> str:
    score, parts = instrument.scores[code], instrument.parts(code)
    kind = "maximum" if score.max else score.kind
    rule = score.formula or f"the {kind} of {in_short(parts)}{_weights_phrase(code, instrument)}"
    if score.constant:
        rule += f", plus {show_value(score.constant)}"
    if score.round:
        rule += f", {_ROUNDINGS[score.round]}"
    sentences = [rule + _lookup_phrase(score)]
    fewest = instrument.fewest(code)
    whose = in_short(parts) if score.formula else "its parts"
    if len(parts) == 1:
        sentences.append(f"Missing if {parts[0]} is")
    elif fewest == len(parts):
        sentences.append(f"Missing if any of {whose} is")
    else:
        sentences.append(f"Missing unless {fewest} or more of {whose} have a value")
    if score.fill:
        sentences.append(_FILLS[score.fill])
    if score.zero_if:
        sentences.append(f"If {score.zero_if}, the score is 0 whatever else is missing")
    return f"{'. '.join(sentences)}. {score.note}".strip()


def _weights_phrase(code: str, instrument: Instrument) -> str:
    if table := instrument.scores[code].weight_table:
        row = f"{table.value} of the {name_of(table.source)} row with its code in {table.item}"
        if table.answer:
            row += f" and its value in {table.answer}"
        return (
            f", each {'replaced by' if table.answer else 'times'} {row}{where_phrase(table.where)}"
        )
    factors = [f"{part} times {show_value(by)}" for part, by in instrument.weights(code).items()]
    return f", with {in_words(factors)}" if factors else ""


def _lookup_phrase(score: Score) -> str:
    if table := score.lookup_table:
        same = f" and the same {in_words(table.by)}" if table.by else ""
        return (
            f", then converted to {table.value} of the {name_of(table.source)} row with that "
            f"{table.raw}{same}{where_phrase(table.where)}"
        )
    pairs = [f"{show_value(raw)} to {show_value(new)}" for raw, new in score.lookup.items()]
    return f", then converted: {in_words(pairs)}" if pairs else ""


def categories_rule(score: Score) -> str:
    rules = (f"'{label}' if {condition}" for label, condition in score.categories.items())
    return f"{'; '.join(rules)}."
