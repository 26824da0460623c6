"""Reading `[recommend]` and `[performance]`: what is asked of the recommended layout."""

from explorer.errors import suggestion
from explorer.study.readers.context import Reading
from explorer.study.settings import Performance, Recommend
from explorer.study.wishes import WISHES
from explorer.text import Text, quoted


def read_performance(reading: Reading) -> Performance | None:
    section = reading.sections.optional("performance", Performance)
    return None if section is None else section.record


def read_recommend(reading: Reading) -> Recommend | None:
    section = reading.sections.optional("recommend", Recommend)
    if section is None or section.record is None:
        return None
    wishes = section.sound.wishes
    for at, name in enumerate(wishes or ()):
        if name not in WISHES:
            cause = Text("{} is not a wish", "{} という推奨案の条件はありません").format(quoted(name))
            section.report("wishes", cause, suggestion(name, WISHES))
        elif name in (wishes or ())[:at]:
            cause = Text("{} is listed twice", "{} が重複しています").format(quoted(name))
            section.report("wishes", cause, Text("Remove one.", "一方を削除してください。"))
    for name in WISHES:
        if wishes is not None and name in section.given and name not in wishes:
            unused = Text(
                "[recommend] {} is not used, since wishes does not list it.",
                "[recommend] の {} は、wishes に含まれないため使用しません。",
            )
            section.findings.notice(unused.format(name))
    # What only spells out the defaults, as a workbook does, leaves the study's hash alone.
    record = section.record.model_copy(update={"wishes": None if wishes == list(WISHES) else wishes})
    return None if record == Recommend() else record
