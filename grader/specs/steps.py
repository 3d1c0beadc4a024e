"""Builds one step from what the spec and the rubric say about it."""

import math
from dataclasses import dataclass, field
from typing import Any

from grader.assignment.form import Kind, Question
from grader.assignment.problem import Lookup, Mistake, Step, Tolerance
from grader.assignment.sizes import Sizes
from grader.assignment.verdicts import DEFAULT_CREDIT, Verdict
from grader.formulas.dimensions import dimension_of, nearest_name
from grader.formulas.evaluation import Formula, Row, Scope
from grader.formulas.parser import parse
from grader.formulas.tree import Apply, FormulaError, Name, Number, names_in
from grader.specs.amounts import Amounts, address, is_rising, text_of
from grader.specs.faults import Faults
from grader.specs.schema import Amount, AskedKeys, LookupKeys, MistakeKeys, SpecKeys, StepKeys
from grader.units.unit import Unit

_USUAL_TOLERANCE = Tolerance(relative=0.01)


@dataclass(frozen=True)
class Defaults:
    """What a rubric sets for all of its steps."""

    tolerance: Amount = "1%"
    credit: dict[Verdict, float] = field(default_factory=dict)
    print_units: bool = False


@dataclass
class StepBuilder:
    """`declare` every step first, so that formulas may name steps in any order; then `build` each."""

    problem: str
    spec: SpecKeys
    spec_file: str
    asked: dict[str, AskedKeys]
    asked_at: str
    defaults: Defaults
    amounts: Amounts
    scope: Scope
    faults: Faults
    units: dict[str, Unit] = field(default_factory=dict)
    lookups: dict[str, tuple[Lookup, dict[str, Unit]]] = field(default_factory=dict)
    undeclared: set[str] = field(default_factory=set)
    """Names whose own fault is already noted."""

    def declare(self, name: str, keys: StepKeys) -> None:
        self.undeclared.add(name)
        with self.faults.at(f"{self.spec_file}: steps.{name}.{'table' if keys.table else 'unit'}"):
            if keys.table is not None:
                self._declare_table(name, keys)
            else:
                self.units[name] = self.amounts.unit(keys.unit)
                if keys.kind != "written":
                    self.scope.units[name] = self.units[name]
            self.undeclared.remove(name)

    def _declare_table(self, name: str, keys: StepKeys) -> None:
        if keys.table not in self.spec.tables:
            raise ValueError(f"there is no [tables.{keys.table}]. Add it, or mend the name")
        table: LookupKeys = self.spec.tables[str(keys.table)]
        for column in (*keys.fields, *table.units):
            if column not in table.columns:
                raise ValueError(f"'{column}' is not a column. {nearest_name(column, table.columns)}")
        if any(len(row) != len(table.columns) for row in table.rows):
            raise ValueError(f"each row of tables.{keys.table} needs {len(table.columns)} numbers, one for each column")
        units = {column: self.amounts.unit(table.units.get(column, table.unit)) for column in table.columns}
        rows = tuple(
            Row.of(
                number, {column: cell * units[column].factor for column, cell in zip(table.columns, row, strict=True)}
            )
            for number, row in enumerate(table.rows)
        )
        ranges = tuple((row.cells[table.columns[0]], row.cells[table.columns[1]]) for row in rows)
        if not is_rising(ranges):
            raise ValueError(f"the ranges in tables.{keys.table} overlap or fall. List them in rising order")
        fields = keys.fields or table.columns[2:]
        self.lookups[name] = Lookup(ranges, rows, "either"), {column: units[column] for column in fields}
        self.units[name] = units[table.columns[0]]
        for column in table.columns[2:]:
            self.scope.units[f"{name}.{column}"] = units[column]

    def _choice(self, name: str, *keys: str) -> tuple[Any, str]:
        """The table that sets one of `keys`, the rubric's before the spec's, and where it is."""
        asked = self.asked.get(name)
        if asked and (chosen := [key for key in keys if getattr(asked, key) is not None]):
            return asked, f"{self.asked_at}.steps.{name}.{chosen[0]}"
        own = self.spec.steps[name]
        key = next((key for key in keys if getattr(own, key) is not None), keys[0])
        return own, f"{self.spec_file}: steps.{name}.{key}"

    def _chosen(self, name: str, key: str) -> Any:
        return getattr(self._choice(name, key)[0], key)

    def _formula(self, name: str, keys: StepKeys) -> Formula:
        formula = Formula(Number(0), self.scope)
        with self.faults.at(f"{self.spec_file}: steps.{name}.formula"):
            if keys.kind == "written":
                return formula
            if keys.formula is None:
                raise ValueError('is missing. Add it, or set kind = "written"')
            formula = Formula(parse(keys.formula), self.scope)
            if self.undeclared.isdisjoint((name, *formula.inputs)):
                found, unit = dimension_of(formula.tree, self.scope), self.units[name]
                counts_turns = unit.is_angle and math.isclose(unit.factor, math.tau)
                if counts_turns and not any(self.scope.units[each].angle for each in names_in(formula.tree)):
                    raise ValueError(
                        'nothing in the formula is in revolutions. Make a given such as L0 = "1e6 '
                        f'{unit.text}", or drop the unit'
                    )
                if found != unit.dimension:
                    self.undeclared.add(name)
                    wanted = f'unit = "{unit.text}" is a {unit.dimension.describe()}' if unit.text else "it has no unit"
                    raise ValueError(
                        f"the formula gives a {found.describe()}, but {wanted}. Mend the formula or the unit"
                    )
        return formula

    def _tolerance(self, name: str, unit: Unit) -> Tolerance:
        keys, where = self._choice(name, "tolerance")
        with self.faults.at(where):
            if keys.tolerance is not None:
                return self.amounts.tolerance(keys.tolerance, unit)
        try:
            default = self.amounts.given(self.defaults.tolerance).unit
            if default.text == "%" or default.is_angle == unit.is_angle:
                return self.amounts.tolerance(self.defaults.tolerance, unit)
        except ValueError:
            pass  # the rubric's absolute tolerance is for steps of another dimension
        return _USUAL_TOLERANCE

    def _mistakes(self, listed: list[MistakeKeys], where: str) -> list[Mistake]:
        mistakes = []
        for number, keys in enumerate(listed):
            with self.faults.at(f"{where}.mistakes.{number}.formula"):
                formula = Formula(parse(keys.formula), self.scope)
                if self.undeclared.isdisjoint(formula.inputs):
                    self._check_names(formula)
                mistakes.append(Mistake(formula, text_of(keys.message), text_of(keys.hint), keys.verdict, keys.credit))
        return mistakes

    def _check_names(self, formula: Formula) -> None:
        """A mistake may break dimensions, but its names and functions must exist."""
        for name in names_in(formula.tree):
            dimension_of(Name(name), self.scope)
        try:
            dimension_of(formula.tree, self.scope)
        except FormulaError:
            dimension_of(formula.tree, Scope(dict.fromkeys(self.scope.units, Unit())))

    def _symbols(self, name: str, keys: StepKeys, formula: Formula) -> dict[str, Unit]:
        if keys.kind != "derivation":
            return self.lookups[name][1] if name in self.lookups else {}
        symbols = keys.symbols or list(formula.inputs)
        with self.faults.at(f"{self.spec_file}: steps.{name}.symbols"):
            for symbol in set(keys.symbols) - self.undeclared:
                dimension_of(Name(symbol), self.scope)
        return {symbol: self.scope.units.get(symbol, Unit()) for symbol in symbols}

    def _at_least(self, formula: Formula) -> tuple[str, ...]:
        tree = formula.tree
        operands = tree.operands if isinstance(tree, Apply) and tree.operator == "max" else (tree,)
        return tuple(each.name for each in operands if isinstance(each, Name) and each.name in self.asked)

    def build(self, name: str, keys: StepKeys) -> Step:
        unit, asked = self.units.get(name, Unit()), self.asked.get(name) or AskedKeys()
        formula = self._formula(name, keys)
        sizes: Sizes | None = None
        period, cell, unit_cell = 0.0, None, None
        if name not in self.undeclared:
            sized, where = self._choice(name, "series", "round_up")
            with self.faults.at(where):
                sizes = self.amounts.sizes(sized.series, sized.round_up, unit)
                if sizes and (keys.table or keys.kind != "number"):
                    raise ValueError("only a step with a plain value can be a size. Remove the key")
            with self.faults.at(f"{self.spec_file}: steps.{name}.period"):
                period = 0.0 if keys.period is None else self.amounts.positive(keys.period, unit)
        with self.faults.at(f"{self.asked_at}.steps.{name}.cell"):
            cell, unit_cell = address(asked.cell), address(asked.unit_cell)
        kind: Kind = "table" if keys.table else "size" if sizes else keys.kind
        either_sign = bool(self._chosen(name, "either_sign"))
        question = Question(
            self.problem,
            name,
            text_of(self._chosen(name, "label")),
            kind,
            unit,
            asked.points,
            insists_on_unit=bool(self._chosen(name, "insist_unit")),
            takes_several=either_sign or bool(period),
            sizes=sizes,
            at_least=self._at_least(formula) if sizes else (),
            symbols=self._symbols(name, keys, formula),
            cell=cell,
            unit_cell=unit_cell,
            unit_printed=self.defaults.print_units if asked.print_unit is None else asked.print_unit,
        )
        lookup = self.lookups[name][0] if name in self.lookups else None
        return Step(
            question,
            formula,
            name in self.asked,
            self._tolerance(name, unit),
            DEFAULT_CREDIT | self.defaults.credit | asked.credit,
            least=keys.bound == "min",
            either_sign=either_sign,
            period=period,
            lookup=lookup and lookup._replace(boundary=self._chosen(name, "boundary") or "either"),
            mistakes=(
                *self._mistakes(asked.mistakes, f"{self.asked_at}.steps.{name}"),
                *self._mistakes(keys.mistakes, f"{self.spec_file}: steps.{name}"),
            ),
        )
