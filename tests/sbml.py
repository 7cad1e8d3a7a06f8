"""Helpers that write small SBML-qual documents for the tests."""

LEVEL_3 = "http://www.sbml.org/sbml/level3/version1"


def apply(operator, *operands):
    return f"<apply><{operator}/>{''.join(operands)}</apply>"


def ci(id_):
    return f"<ci> {id_} </ci>"


def has_level(id_, level):
    return apply("eq", ci(id_), f'<cn type="integer">{level}</cn>')


def species(id_, **attributes):
    """Return a Boolean species. The keywords replace its attributes, and None removes an attribute."""
    attributes = {"id": id_, "maxLevel": 1, "constant": "false"} | attributes
    written = " ".join(f'qual:{key}="{value}"' for key, value in attributes.items() if value is not None)
    return f"<qual:qualitativeSpecies {written}/>\n"


def transition(outputs, inputs, *terms, default=0):
    """Return a transition on one line. A term is MathML for the level 1, or a pair of a level and MathML.

    The id of the input A of a transition to B is B_A, and stands for the threshold 1.
    """
    reads = "".join(
        f'<qual:input qual:id="{outputs[0]}_{id_}" qual:qualitativeSpecies="{id_}" qual:thresholdLevel="1" '
        'qual:transitionEffect="none"/>'
        for id_ in inputs
    )
    sets = "".join(
        f'<qual:output qual:qualitativeSpecies="{id_}" qual:transitionEffect="assignmentLevel"/>' for id_ in outputs
    )
    function = "" if default is None else f'<qual:defaultTerm qual:resultLevel="{default}"/>'
    for term in terms:
        level, math = term if isinstance(term, tuple) else (1, term)
        function += (
            f'<qual:functionTerm qual:resultLevel="{level}">'
            f'<math xmlns="http://www.w3.org/1998/Math/MathML">{math}</math></qual:functionTerm>'
        )
    return (
        f"<qual:transition><notes><p>Why</p></notes><qual:listOfInputs>{reads}</qual:listOfInputs>"
        f"<qual:listOfOutputs>{sets}</qual:listOfOutputs>"
        f"<qual:listOfFunctionTerms>{function}</qual:listOfFunctionTerms></qual:transition>\n"
    )


def sbml(declared, *transitions):
    """Return an SBML-qual document whose first species is on line 4. A species is its XML, or else just its id."""
    listed = "".join(item if item.startswith("<") else species(item) for item in declared)
    rules = f"<qual:listOfTransitions>{''.join(transitions)}</qual:listOfTransitions>" if transitions else ""
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="{LEVEL_3}/core" xmlns:qual="{LEVEL_3}/qual/version1" level="3" version="1" qual:required="true">
<model><qual:listOfQualitativeSpecies>
{listed}</qual:listOfQualitativeSpecies>
{rules}</model></sbml>
"""
