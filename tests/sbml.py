"""Helpers that write small SBML-qual documents for the tests."""

LEVEL_3 = "http://www.sbml.org/sbml/level3/version1"


def term(species, level):
    return f'<apply><eq/><ci> {species} </ci><cn type="integer">{level}</cn></apply>'


def _transition(output, math, species):
    inputs = "".join(
        f'<qual:input qual:id="{output}_{id_}" qual:qualitativeSpecies="{id_}" qual:thresholdLevel="1" '
        'qual:transitionEffect="none"/>'
        for id_ in species
    )
    return f"""<qual:transition qual:id="to_{output}"><notes><p>Why</p></notes>
<qual:listOfInputs>{inputs}</qual:listOfInputs>
<qual:listOfOutputs><qual:output qual:qualitativeSpecies="{output}" qual:transitionEffect="assignmentLevel"/>
</qual:listOfOutputs><qual:listOfFunctionTerms><qual:defaultTerm qual:resultLevel="0"/>
<qual:functionTerm qual:resultLevel="1"><math xmlns="http://www.w3.org/1998/Math/MathML">{math}</math>
</qual:functionTerm></qual:listOfFunctionTerms></qual:transition>
"""


def sbml(species, rules):
    """Return an SBML-qual document. `species` maps each id to a name, and `rules` maps an id to its MathML."""
    declared = "".join(
        f'<qual:qualitativeSpecies qual:id="{id_}" qual:name="{name}" qual:maxLevel="1" qual:constant="false"/>\n'
        for id_, name in species.items()
    )
    transitions = "".join(_transition(output, math, species) for output, math in rules.items())
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="{LEVEL_3}/core" xmlns:qual="{LEVEL_3}/qual/version1" level="3" version="1" qual:required="true">
<model><qual:listOfQualitativeSpecies>
{declared}</qual:listOfQualitativeSpecies>
<qual:listOfTransitions>{transitions}</qual:listOfTransitions></model></sbml>
"""
