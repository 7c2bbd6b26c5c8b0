"""The live part of an exported worksheet: the rules of `analysis.fmeca.risk`, as formulas."""

from collections.abc import Iterable, Mapping, Sequence

from riskapp.analysis.fmeca import action_priority, risk
from riskapp.display.table import Table
from riskapp.formats.sheets.workbook import column_letters
from riskapp.formats.sheets.writer import MARKED_STYLE, SPARE_ROWS, WorkbookWriter, WrittenSheet
from riskapp.model.fmeca import FailureMode
from riskapp.model.fmeca_fields import CRITICALITY_INPUTS, SCREENS
from riskapp.model.fmeca_schemes import Scale, Scheme, SchemeKind

FOUND_SINGLE_POINT = "found_single_point"  # The name of a column: from the matrix or the trees.

_ROW = "\0"  # Stands for the row's number.
_UNDECIDED_STYLE = {"bg_color": "#FFF2CC", "italic": True}


def deciding_fields(scheme: Scheme) -> list[str]:
    """Name the columns that a sheet needs to tell which rows are critical."""
    names = list(scheme.scales) if scheme.has_rpn else ["severity"]
    if scheme.single_point_limit is not None:
        names.append("single_point")
    return [*names, *SCREENS] if scheme.kind is SchemeKind.NASA else names


def add_formulas(
    book: WorkbookWriter, written: WrittenSheet, scheme: Scheme, names: Sequence[str], table: Table
) -> None:
    """Put formulas, each with its result, in the calculated cells, and tint the listed rows."""
    cells = {name: f"${column_letters(index)}{_ROW}" for index, name in enumerate(names)}
    rules = _Rules(scheme, cells)
    for name, formula in rules.formulas().items():
        if name in cells:
            column, style = names.index(name), book.column_style(table.columns[names.index(name)])
            for row, values in enumerate(table.rows, start=written.first_row):
                result = "" if values[column] is None else values[column]
                text = formula.replace(_ROW, str(row + 1))
                written.sheet.write_formula(row, column, text, style, result)
    # A row that is added in Excel may get no formulas, so the tint does not rely on them.
    in_use = f"COUNTA({cells['name']},{cells['severity']})>0"
    last_row = written.first_row + len(table.rows) + SPARE_ROWS - 1
    for test, look in ((rules.critical(), MARKED_STYLE), (rules.undecided(), _UNDECIDED_STYLE)):
        rule = {
            "type": "formula",
            "criteria": f"=AND({in_use},{test})".replace(_ROW, str(written.first_row + 1)),
            "format": book.book.add_format(look | {"bold": False}),
            "stop_if_true": True,
        }
        written.sheet.conditional_format(written.first_row, 0, last_row, len(names) - 1, rule)


class _Rules:
    """Excel works out every argument of AND and OR, so N() keeps text out of the arithmetic."""

    def __init__(self, scheme: Scheme, cells: Mapping[str, str]) -> None:
        self._scheme, self._cells = scheme, cells
        self._ratings = [
            (scale, cells[name]) for name, scale in scheme.scales.items() if name in cells
        ]

    def formulas(self) -> dict[str, str]:
        scheme, cells = self._scheme, self._cells
        listed = f'IF({self.undecided()},"{risk.UNDECIDED}","")'
        formulas = {
            "critical": f'=IF({self.critical()},"{risk.CRITICAL}",{listed})',
            "reason": self._reason(),
        }
        if scheme.has_criticality and cells.keys() >= set(CRITICALITY_INPUTS):
            inputs = [cells[name] for name in CRITICALITY_INPUTS]
            formulas["criticality"] = f'=IF({_all_numbers(inputs)},{"*".join(inputs)}/1000000,"")'
        if scheme.has_rpn:
            product = "*".join(_score(scale, cell) for scale, cell in self._ratings)
            formulas["rpn"] = f'=IF({self._has_rpn()},{product},"")'
            formulas |= self._residual_rpn()
        if self._has_priority:
            formulas["action_priority"] = f"={_priority(self._scores())}"
        return formulas

    def critical(self) -> str:
        return _any(self._tests().values())

    def undecided(self) -> str:
        """For a row that is not critical."""
        tests = [f"NOT({_on_scale(self._scheme.severity, self._cells['severity'])})"]
        worst = [_worst_score(scale, cell) for scale, cell in self._ratings]
        if self._has_rpn_limit:
            tests.append(self._reaches_limit(worst))
        if self._has_priority:
            tests.append(f'{_priority(worst)}="H"')
        return _any(tests)

    @property
    def _has_rpn_limit(self) -> bool:
        return self._scheme.has_rpn and self._scheme.rpn_limit is not None

    @property
    def _has_priority(self) -> bool:
        return self._scheme.kind is SchemeKind.ACTION_PRIORITY and len(self._ratings) == 3

    def _tests(self) -> dict[str, str]:
        """Give each way of being critical, by the formula that words it."""
        scheme, tests = self._scheme, {}
        if self._has_rpn_limit:
            reason = _literal(f"{scheme.rpn_name} {scheme.rpn_sign} {scheme.rpn_limit}")
            tests[reason] = f"AND({self._has_rpn()},{self._reaches_limit(self._scores())})"
        if self._has_priority:
            tests['"Action priority H"'] = f'{_priority(self._scores())}="H"'
        tests[f"{_literal(scheme.severity.name + ' ')}&{self._cells['severity']}"] = self._severe()
        if scheme.single_point_limit is not None:
            tests['"Single point"'] = self._critical_single_point()
        return tests

    def _reason(self) -> str:
        parts = "&".join(f'IF({test},"; "&{words},"")' for words, test in self._tests().items())
        undecided = '"Undecided: a rating is missing or off its scale"'
        return f'=IF({self._cells["critical"]}="{risk.UNDECIDED}",{undecided},MID({parts},3,999))'

    def _scores(self) -> list[str]:
        return [_score(scale, f"N({cell})") for scale, cell in self._ratings]

    def _has_rpn(self) -> str:
        tests = [_all_numbers([cell for _, cell in self._ratings])]
        tests += [_in_range(scale, cell) for scale, cell in self._ratings if scale.lowest_is_worst]
        return tests[0] if len(tests) == 1 else f"AND({','.join(tests)})"

    def _reaches_limit(self, scores: Sequence[str]) -> str:
        sign = self._scheme.rpn_sign.replace("≥", ">=")
        return f"ROUND({'*'.join(scores)},9){sign}{self._scheme.rpn_limit}"

    def _residual_rpn(self) -> dict[str, str]:
        cells, revised, factors, tests = self._cells, [], [], []
        for name, scale in self._scheme.scales.items():
            rating = cells[name]
            if after := cells.get(f"residual_{name}"):
                revised.append(after)
                rating = f'IF({after}="",{rating},{after})'
            factors.append(_score(scale, rating))
            tests.append(f'ISNUMBER({rating}),{rating}<>""')
            if scale.lowest_is_worst:
                tests.append(_in_range(scale, rating))
        if not revised:
            return {}
        is_revised = f"COUNTA({','.join(revised)})>0"
        return {"residual_rpn": f'=IF(AND({is_revised},{",".join(tests)}),{"*".join(factors)},"")'}

    def _severe(self) -> str:
        scheme, cell = self._scheme, self._cells["severity"]
        severe = risk.severe_levels(scheme)
        screened = [level for level in severe if risk.is_screened(level, scheme)]
        plain = [level for level in severe if level not in screened]
        test = _among(scheme.severity, cell, plain, scheme.severity_limit)
        if not screened:
            return test
        screens = [self._cells[name] for name in SCREENS]
        passed = ",".join(f'OR({screen}="Pass",{screen}="N/A")' for screen in screens)
        return f"OR({test},AND({_among(scheme.severity, cell, screened)},NOT(AND({passed}))))"

    def _critical_single_point(self) -> str:
        scheme, cells = self._scheme, self._cells
        marks = [cells[name] for name in ("single_point", FOUND_SINGLE_POINT) if name in cells]
        # Whatever is typed there counts as a yes, unless it is a plain no.
        signs = [f'AND({mark}<>"",{mark}<>"No",{mark}<>"N")' for mark in marks]
        signs += [
            f"{cells['severity']}={_literal(level.value)}"
            for level in scheme.severity.levels
            if risk.is_single_point(FailureMode(severity=level.value), scheme)
        ]
        levels, limit = risk.single_point_levels(scheme), scheme.single_point_limit
        tests = [_any(signs), _among(scheme.severity, cells["severity"], levels, limit)]
        if scheme.kind is SchemeKind.ECSS and self._has_rpn_limit:
            tests.append(f"NOT({self._has_rpn()})")
        return f"AND({','.join(tests)})"


def _score(scale: Scale, rating: str) -> str:
    if not scale.lowest_is_worst:
        return rating
    return f"({min(scale.numbers) + max(scale.numbers)}-{rating})"


def _worst_score(scale: Scale, cell: str) -> str:
    """Score a rating that is missing or off its scale as the worst. A word on it scores nothing."""
    if not scale.numbers:
        return "0"
    unknown = str(max(scale.numbers))
    if words := [level.value for level in scale.levels if isinstance(level.value, str)]:
        unknown = f"IF({_among(scale, cell, words)},0,{unknown})"
    return f"IF({_in_range(scale, cell)},{_score(scale, cell)},{unknown})"


def _in_range(scale: Scale, cell: str) -> str:
    return f"AND(ISNUMBER({cell}),{cell}>={min(scale.numbers)},{cell}<={max(scale.numbers)})"


def _on_scale(scale: Scale, cell: str) -> str:
    words = [level.value for level in scale.levels if isinstance(level.value, str)]
    tests = [f"{cell}={_literal(word)}" for word in words]
    return _any([*tests, _in_range(scale, cell)] if scale.numbers else tests)


def _among(
    scale: Scale, cell: str, levels: Sequence[int | str], limit: int | str | None = None
) -> str:
    """Test for one of the levels that reach a limit. Numbers beyond them count too."""
    tests = [f"{cell}={_literal(level)}" for level in levels if isinstance(level, str)]
    if numbers := [level for level in levels if isinstance(level, int)]:
        bound = f"<={max(numbers)}" if scale.lowest_is_worst else f">={min(numbers)}"
        lesser = [number for number in scale.numbers if number not in numbers]
        if isinstance(limit, str) and lesser:  # A rating between two levels counts as the worse.
            bound = f"<{lesser[-1]}" if scale.lowest_is_worst else f">{lesser[-1]}"
        tests.append(f"AND(ISNUMBER({cell}),{cell}{bound})")
    return _any(tests)


def _priority(scores: Sequence[str]) -> str:
    """Look the Action Priority up in its table, written out as one text."""
    table = "".join(letters for row in action_priority.PRIORITIES for letters in row)
    bands = (
        action_priority.SEVERITY_BANDS,
        action_priority.OCCURRENCE_BANDS,
        action_priority.DETECTION_BANDS,
    )
    stride, terms = len(table), []
    for score, tops in zip(scores, bands, strict=True):
        stride //= len(tops)
        terms.append(f"{stride}*({'+'.join(f'({score}>{top})' for top in tops[:-1])})")
    every = ",".join(scores)
    return f'IF(AND(MIN({every})>=1,MAX({every})<=10),MID("{table}",1+{"+".join(terms)},1),"")'


def _all_numbers(cells: Sequence[str]) -> str:
    return f"COUNT({','.join(cells)})={len(cells)}"


def _any(tests: Iterable[str]) -> str:
    found = list(tests) or ["FALSE"]
    return found[0] if len(found) == 1 else f"OR({','.join(found)})"


def _literal(value: int | str) -> str:
    return str(value) if isinstance(value, int) else '"' + value.replace('"', '""') + '"'
