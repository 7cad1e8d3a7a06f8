"""The conversion of an SBML-qual model into rules as text, which is the form that a saved scenario holds.

SBML-qual is the package "Qualitative Models" of SBML Level 3. A transition sets the level of its outputs to the result
level of the function term whose condition holds, or to that of its default term if no condition holds.
"""

import operator
import re
import unicodedata
from collections import ChainMap
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import reduce
from typing import NamedTuple

from kntui.errors import InputError, note, printable, quoted
from kntui.networks import limits
from kntui.networks.expression import MULTI_VALUED, SYMBOLS, nesting, spelled
from kntui.networks.mathml import TOO_LONG, MathTerm, Value, constant, read_condition
from kntui.networks.rule_text import notes_on_start_values
from kntui.networks.sbml_document import SbmlElement, condition_of, model_in
from kntui_engine.rules.formula import FALSE, TRUE, infix
from kntui_engine.rules.satisfiable import can_be_true, keeps_its_value

TOKENS_ALWAYS_ALLOWED = 10**6
"""The number of tokens that the rules may have beyond one for each character of the file."""
_PETRI_NET = "so the model is a Petri net, which is not supported; export a logical model"


@contextmanager
def _at(element: SbmlElement, subject: str = "") -> Iterator[None]:
    """Put the element's line and the subject before the message of any `InputError`."""
    try:
        yield
    except InputError as error:
        raise element.fault(f"{subject}{error}") from None


def _level(element: SbmlElement, attribute: str, owner: str) -> int | None:
    """Return the level that an attribute gives, which must be 0 or 1, or None if the attribute is absent."""
    text = element.value(attribute)
    if not text:
        return None
    if level := re.fullmatch(r"\+?0*([01])(\.0*)?", text):
        return int(level[1])
    cause = MULTI_VALUED if re.fullmatch("[0-9]+", text) else "a level must be 0 or 1; correct it"
    raise element.fault(f"{quoted(owner)} has {attribute} {quoted(text)}; {cause}")


def _is_constant(element: SbmlElement) -> bool:
    return element.value("constant").lower() in ("true", "1")


def _is_blank(term: SbmlElement) -> bool:
    """Return True if a function term has no condition. CellNOptR writes an empty <apply> for an input."""
    return all(element.tag in ("math", "apply") and not element.text for element in condition_of(term))


def _readable_names(species: list[SbmlElement]) -> list[str]:
    """Return a distinct name for each species. A repeated name gets the species' id appended, or else its number."""
    found: dict[str, None] = {}
    for number, element in enumerate(species):
        name = element.value("name") or element.value("id")
        choices = (name, f"{name[:100]}_{element.value('id')}", f"{name[:100]}_{number}_")
        cleaned = (unicodedata.normalize("NFC", printable(re.sub('[`"]', "'", choice))) for choice in choices)
        shortened = (choice[: limits.NAME_LENGTH - 2].strip() for choice in cleaned)
        found[next((choice for choice in shortened if choice and choice not in found), f"species {number}")] = None
    return list(found)


class _Function(NamedTuple):
    """The function terms of a transition, or of all the transitions to one species."""

    transition: SbmlElement
    default: bool
    conditions: tuple[list[MathTerm], list[MathTerm]]
    """The conditions for the level 0, and those for the level 1."""


class _QualModel:
    """A reader that derives the rule of each species. The sites are numbered in the order of the species."""

    def __init__(self, model: SbmlElement, most_tokens: int) -> None:
        self._most_tokens = most_tokens
        self._species = model.items_of("qualitativeSpecies")
        if len(self._species) > limits.SITES_IN_A_FILE:
            raise InputError(f"a file may have at most {limits.SITES_IN_A_FILE:,} sites; split the model")
        self._names = _readable_names(self._species)
        self._sites: dict[str, int] = {}
        """The site of each species, by its id."""
        self._levels_of_species: dict[str, Value] = {}
        for site, species in enumerate(self._species):
            if not species.value("id") or self._sites.setdefault(species.value("id"), site) != site:
                raise species.fault("a species has no id, or the same as another; give each its own")
            level = self._levels_of_species[species.value("id")] = MathTerm(site)
            if _level(species, "maxLevel", self._names[site]) is None:
                level.unbounded = self._names[site]
        self._numbers: dict[str, Value] = {}
        """The number that each id of a threshold, an output or a constant parameter stands for in a condition."""
        for parameter in filter(_is_constant, model.items_of("parameter")):
            with suppress(ValueError):
                self._numbers[parameter.value("id")] = float(parameter.value("value"))
        self._rules: dict[int, list[int]] = {}
        self._read_transitions(model.items_of("transition"))
        self.notes = self._read_levels()

    def _site_of(self, reference: SbmlElement) -> int:
        """Return the site of an input or an output, after checking that the transition is a logical one."""
        id_ = reference.value("qualitativeSpecies")
        effect = reference.value("transitionEffect")
        with _at(reference):
            if id_ not in self._sites:
                raise InputError(f"{quoted(id_)} is not among the species; declare it, or correct its id")
            name = quoted(self._names[self._sites[id_]])
            if effect in ("consumption", "production"):
                raise InputError(f"{name} has the transitionEffect '{effect}', {_PETRI_NET}")
            if effect not in ("", "none", "assignmentLevel"):
                raise InputError(f"{name} has the unknown transitionEffect {quoted(effect)}; export the model again")
        return self._sites[id_]

    def _numbers_of(self, transition: SbmlElement) -> dict[str, Value]:
        """Return the level that the id of each input and output of a transition stands for."""
        numbers: dict[str, Value] = {}
        for tag, attribute in (("input", "thresholdLevel"), ("output", "outputLevel")):
            for reference in transition.items_of(tag):
                level = _level(reference, attribute, self._names[self._site_of(reference)])
                if level is not None and reference.value("id"):
                    numbers[reference.value("id")] = level
        return numbers

    def _read_transitions(self, transitions: list[SbmlElement]) -> None:
        own_numbers = [self._numbers_of(transition) for transition in transitions]
        for numbers in own_numbers:
            self._numbers |= numbers
        functions: dict[int, _Function] = {}
        for transition, numbers in zip(transitions, own_numbers, strict=True):
            outputs = list(dict.fromkeys(map(self._site_of, transition.items_of("output"))))
            if not outputs:
                raise transition.fault("a transition has no output; add one, or remove it")
            function = self._function_of(transition, self._names[outputs[0]], numbers)
            if function is None:
                continue
            for site in outputs:
                if site in functions and (function.default or functions[site].default):
                    raise transition.fault(
                        f"{quoted(self._names[site])} is the output of a second transition, "
                        "and one of the two has the default level 1; keep one"
                    )
                # CellNOptR can write a transition for each way in which a species is switched on.
                joined = functions.setdefault(site, _Function(transition, function.default, ([], [])))
                for level in (0, 1):
                    joined.conditions[level].extend(function.conditions[level])
        for site, function in functions.items():
            with _at(function.transition, f"the rule of {quoted(self._names[site])} cannot be used: "):
                self._rules[site] = self._spent(self._rule_of(function))

    def _function_of(self, transition: SbmlElement, name: str, numbers: dict[str, Value]) -> _Function | None:
        """Return the function terms of a transition, or None if the transition only marks an input."""
        terms = transition.items_of("functionTerm")
        defaults = transition.items_of("defaultTerm")
        levels = [_level(term, "resultLevel", name) for term in defaults + terms]
        with _at(transition, f"{quoted(name)} "):
            if all(map(_is_blank, terms)) and (terms or not defaults):
                if transition.items_of("input"):
                    raise InputError("has regulators but no function, so its rule is unknown; give it a function term")
                return None
            if len(defaults) != 1:
                raise InputError(f"must have one default term, not {len(defaults)}; export the model again")
            if None in levels or any(map(_is_blank, terms)):
                raise InputError("has a term without a result level or without a condition; complete it")
        default, *results = levels
        meanings = ChainMap(self._levels_of_species, numbers, self._numbers)
        function = _Function(transition, default == 1, ([], []))
        for term, level in zip(terms, results, strict=True):
            with _at(term, f"the rule of {quoted(name)} cannot be used: "):
                function.conditions[level == 1].append(read_condition(condition_of(term), meanings, self._most_tokens))
        return function

    def _rule_of(self, function: _Function) -> MathTerm:
        """Return the function as one condition for the level 1. Refuse it if terms for both levels can hold at once."""
        agreeing, exceptions = function.conditions[function.default], function.conditions[not function.default]
        if not exceptions:
            return constant(function.default)
        exception = reduce(operator.or_, exceptions)
        overlaps = can_be_true(self._spent(exception & reduce(operator.or_, agreeing))) if agreeing else False
        if overlaps is None:
            raise InputError("its terms for the levels 0 and 1 are too hard to compare; keep those of one level")
        if overlaps:
            raise InputError("its terms for the levels 0 and 1 both hold in some state; make them exclude each other")
        return ~exception if function.default else exception

    def _spent(self, term: MathTerm) -> list[int]:
        """Return the term's formula, and count its tokens against the limit for the whole file."""
        self._most_tokens -= term.size
        if self._most_tokens < 0:
            raise InputError(TOO_LONG)
        return term.formula()

    def _read_levels(self) -> Iterator[str]:
        """Give a constant rule to each species that would keep its initial level for ever, and return the notes."""
        fixed, unused = {}, []
        for site, (species, name) in enumerate(zip(self._species, self._names, strict=True)):
            level = _level(species, "initialLevel", name)
            is_knocked_out = _level(species, "maxLevel", name) == 0
            if is_knocked_out and level:
                raise species.fault(f"{quoted(name)} starts above its maxLevel of 0; correct either")
            if not is_knocked_out and level is None and not _is_constant(species):
                continue
            formula = self._rules.get(site, [site])
            keeps_its_level = keeps_its_value(site, formula)
            if is_knocked_out or (keeps_its_level and level is not None):
                self._rules[site] = [TRUE if level else FALSE]
                fixed[name] = level or 0
            elif keeps_its_level or (formula == [TRUE] and level != 0) or (formula == [FALSE] and level != 1):
                continue
            elif _is_constant(species):
                raise species.fault(f"{quoted(name)} is marked constant, but a transition changes it; remove either")
            else:
                unused.append(name)
        return notes_on_start_values(fixed, unused)

    def text(self) -> str:
        """Return the rules, one to a line. The header keeps the first rule from being taken for a header."""
        words = SYMBOLS | dict(enumerate(map(spelled, self._names)))
        lengths = {token: len(word.encode()) for token, word in words.items()}
        lines = ["targets, factors\n"]
        room = limits.FILE_BYTES
        for site, species in enumerate(self._species):
            with _at(species, f"the rule of {quoted(self._names[site])} cannot be used: "):
                tokens = infix(self._rules.get(site, [site]))
                if nesting(tokens) >= limits.NESTING:
                    raise InputError(f"it is nested more than {limits.NESTING:,} deep; simplify it")
                room -= lengths[site] + sum(map(lengths.__getitem__, tokens))
                if room < 0:
                    raise InputError(f"the rules would take more than {limits.FILE_BYTES // 2**20} MiB; simplify them")
            lines.append(f"{words[site]}, {''.join(map(words.__getitem__, tokens))}\n")
        return "".join(lines)


def rules_of_sbml(text: str, place: str = "") -> str:
    """Return the rules of an SBML-qual model as text. `place` is a prefix for each note, such as "cells.sbml: "."""
    model = _QualModel(model_in(text), most_tokens=len(text) + TOKENS_ALWAYS_ALLOWED)
    rules = model.text()
    for message in model.notes:
        note(place + message)
    return rules
