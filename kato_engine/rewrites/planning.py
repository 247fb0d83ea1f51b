"""The abbreviations of the planning language K, written out as causation rules."""

from kato_engine.model.rules import Kind, Literal, Rule, Term

_FALSE = (Term(Kind.SYMBOL, "false"), Term(Kind.BUILTIN, "#false"))


def expand_abbreviation(rule: Rule) -> list[Rule]:
    caused = rule._replace(keyword="caused")
    if rule.keyword == "forbidden":
        return [caused._replace(head=())]
    if len(rule.head) != 1 or not isinstance(subject := rule.head[0], Literal):
        return [rule]
    opposite = subject._replace(strong=not subject.strong)
    by_default = caused._replace(body=(opposite._replace(nots=1), *rule.body))
    match rule.keyword:
        case "caused" if subject.atom in _FALSE:
            return [caused._replace(head=())]
        case "nonexecutable":
            return [caused._replace(head=(), body=(), after=(subject, *rule.body, *rule.after))]
        case "default":
            return [by_default]
        case "inertial":
            return [by_default._replace(after=(subject, *rule.after))]
        case "total":
            return [
                by_default,
                caused._replace(head=(opposite,), body=(subject._replace(nots=1), *rule.body)),
            ]
    return [rule]
