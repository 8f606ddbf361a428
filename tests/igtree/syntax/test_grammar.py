"""The examples are from section 3.3.3 of the thesis behind the lexicon pipeline."""

import json
import random
from collections import Counter
from itertools import product

import pytest

from igtree import InputError
from igtree.syntax.grammar.constraints import satisfies, values_of
from igtree.syntax.grammar.earley import Beam, Parser
from igtree.syntax.grammar.notation import parse_grammar, read_grammar
from igtree.syntax.readings import Reading

NO_BEAM = Beam(0, 10**9, 10**9)


def readings(word):
    """Such as "va/verb,lemma=ir,number=sing/noun"."""
    form, *kinds = word.split("/")
    parts = [
        (tag, dict(pair.split("=") for pair in pairs)) for tag, *pairs in (kind.split(",") for kind in kinds)
    ]
    return form, [
        Reading(tag.upper(), more.pop("lemma", form), tuple(more.items()), 1 / len(parts))
        for tag, more in parts
    ]


def after(source, sentence, beam=NO_BEAM):
    parser = Parser(read_grammar(source) if source == "spanish" else parse_grammar(source, "g"), beam)
    parse = [parser.start]
    for word in sentence.split():
        parse.append(parser.step(parse, *readings(word)))
    return parser, parse[-1]


def categories(source, sentence=""):
    parser, column = after(source, sentence)
    shares = Counter()
    for call, share in column.expected.items():
        shares[parser.expansions.calls[call].name.lower()] += share
    return dict(shares)


def accepts(source, sentence):
    return after(source, sentence)[1].whole is not None


def test_an_ambiguous_sentence_keeps_all_its_branches():
    grammar = "S: NP verb Sprep; NP: noun | det noun | det adj noun; Sprep: adp NP;"
    assert set(categories(grammar)) == {"noun", "det"}
    assert set(categories(grammar, "la/det/pron/noun")) == {"noun", "verb", "adj"}
    assert set(categories(grammar, "la/det/pron/noun casa/noun/verb")) == {"verb", "adp"}
    assert accepts(grammar, "la/det/pron/noun casa/noun/verb está/verb en/adp el/det monte/noun")


def test_rule_probabilities_and_optional_symbols():
    assert categories("NP: det noun & 750 | noun adj & 100 | pron & 150;") == pytest.approx(
        {"det": 0.75, "noun": 0.1, "pron": 0.15}
    )
    assert categories("NP: det adj ? 400 noun & 1000;", "a/det") == pytest.approx({"adj": 0.4, "noun": 0.6})
    grammar = "S: NP punct; NP: det noun adj ? 400 Sprep ? 300 & 1000; Sprep: adp noun;"
    assert categories(grammar, "a/det b/noun") == pytest.approx({"adj": 0.4, "adp": 0.18, "punct": 0.42})


def test_imposed_and_prohibited_words_and_lemmas():
    grammar = "Expr: adp [sgte{for}] noun [sgte{example}];"
    assert accepts(grammar, "for/adp example/noun")
    assert not accepts(grammar, "for/adp instance/noun")
    grammar = "S: verb adp [sgte{~bajo ~hacia}] sconj [sgte{que}] verb [lemma{~ser}];"
    assert accepts(grammar, "vino/verb para/adp que/sconj comas/verb")
    assert not accepts(grammar, "vino/verb hacia/adp que/sconj comas/verb")
    assert not accepts(grammar, "vino/verb para/adp que/sconj seas/verb,lemma=ser")


def test_agreement_passes_through_neuter_words_and_stays_in_its_phrase():
    grammar = """NP: det [gen{X} num{Y}] ? 175 adj [gen{X} num{Y}] ? 500 noun [gen{X} num{Y}]
                     adj [gen{X} num{Y}] ? 250 adp det [gen{Z} num{M}] ? 75 noun [gen{Z} num{M}];"""
    start = "su/det,number=sing nueva/adj,gender=fem"
    assert accepts(
        grammar,
        f"{start} casa/noun,gender=fem de/adp los/det,gender=masc montes/noun,gender=masc,number=plur",
    )
    assert not categories(grammar, f"{start} piso/noun,gender=masc")
    assert not categories(grammar, f"{start} casas/noun,gender=fem,number=plur")


def test_imposed_and_prohibited_features():
    grammar = "NP: det adj [adj_type{~a3}] ? 100 noun adj [adj_type{~a1}] ? 100 & 1000;"
    assert accepts(grammar, "un/det gran/adj,adj_type=a1 coche/noun rojo/adj")
    assert not accepts(grammar, "un/det coche/noun gran/adj,adj_type=a1")
    assert not accepts("S: verb [verb_type{inf}];", "come/verb")


def test_features_of_non_terminals():
    grammar = """S: NP [gen{X} num{Y}] verb [lemma{ser} num{Y}] adj [gen{X} num{Y}];
        NP [gen{X} num{Y}]: det [gen{X} num{Y}] noun [gen{X} num{Y}];
        NP [gen{fem} num{sing}]: det [gen{masc} num{sing}] ? 175 noun [gen{a-tónica} num{ sing }];
        NP [gen{X} kind{Z} person {3}]: pron [gen{X} kind {Z} kind{~ determined }] & 1000;"""
    for subject in (
        "la/det casa/noun,gender=fem",
        "el/det,gender=masc agua/noun,gender=a-tónica",
        "ella/pron,gender=fem",
    ):
        assert accepts(grammar, f"{subject} es/verb,lemma=ser clara/adj,gender=fem")
        assert not accepts(grammar, f"{subject} es/verb,lemma=ser claro/adj,gender=masc")
    assert not categories(grammar, "esa/pron,kind=determined")


def test_recursive_periphrases_demand_the_form_of_the_next_verb():
    grammar = """VerbalForm [verb_type{X}]: verb [verb_type{X}] & 700
        | verb [lemma{go} verb_type{X}] adp [sgte{to}] VerbalForm [verb_type{inf}] &100
        | verb [lemma{have} verb_type{X}] VerbalForm [verb_type{past-partic} gen{masc} num{sing}] & 200;"""
    start = "has/verb,lemma=have,verb_type=fin gone/verb,lemma=go,verb_type=past-partic to/adp"
    assert accepts(grammar, f"{start} eat/verb,verb_type=inf")
    parser, column = after(grammar, start)
    wanted = [parser.expansions.calls[call].demands for call in column.expected]
    assert wanted
    assert not any(
        satisfies(values_of("eats", readings("x/verb,verb_type=fin")[1][0]), each) for each in wanted
    )


def enumerated(rules, prefix, least):
    """The probability of each next tag, by following every leftmost derivation."""
    found, pending = Counter(), [(1.0, 0, ("S",))]
    while pending:
        probability, read, (first, *rest) = pending.pop()
        if first.islower() and read == len(prefix):
            found[first] += probability
        elif first.islower() and first == prefix[read] and rest:
            pending.append((probability, read + 1, tuple(rest)))
        for weight, symbols in rules.get(first, ()) if probability > least else ():
            for kept in product(
                *(
                    [(1, [name])] if share == 1 else [(share, [name]), (1 - share, [])]
                    for name, share in symbols
                )
            ):
                chance = probability * weight
                for share, _ in kept:
                    chance *= share
                pending.append((chance, read, (*(name for _, names in kept for name in names), *rest)))
    return {tag: share / found.total() for tag, share in found.items()}


@pytest.mark.parametrize("seed", range(25))
def test_next_categories_equal_enumeration(seed):
    """These grammars have left recursion, circles of single symbols, and ambiguity."""
    rng, tags, names = random.Random(seed), ["det", "noun", "verb"], ["S", "A", "B"]

    def symbols(first):
        return (
            [(first, rng.choice([1, 1, 0.5])), (rng.choice(tags + names), 1)]
            if first in tags
            else [(first, 1), (rng.choice(tags), 0.5)]
        )

    rules = {
        name: [
            (0.6, [(rng.choice(tags), 1), (rng.choice(tags), 0.5)]),
            (0.3, [(rng.choice(tags), 1), *symbols(rng.choice(tags))]),
            (0.1, symbols(rng.choice(names))),
        ]
        for name in names
    }
    source = "\n".join(
        f"{name}: "
        + " | ".join(
            " ".join(f"{each} ? {1000 * share}" for each, share in body) + f" & {1000 * weight}"
            for weight, body in bodies
        )
        + ";"
        for name, bodies in rules.items()
    )
    prefix = []
    while len(prefix) < 4 and (expected := enumerated(rules, prefix, 1e-11)):
        assert categories(source, " ".join(f"x/{tag}" for tag in prefix)) == pytest.approx(expected, abs=1e-4)
        prefix.append(max(expected, key=expected.get))
    assert prefix


def test_next_categories_with_features_equal_a_count_of_whole_sentences():
    grammar = """S: NP [num{N}] verb [num{N}] & 500 | NP [num{plur}] adv & 300 | NP adj & 200;
                 NP [num{N}]: det [num{N}] noun [num{N}] & 600 | det [num{N}] noun & 400;"""
    assert categories(grammar, "a/det b/noun,number=sing") == pytest.approx(
        {"verb": 0.5 / 0.82, "adv": 0.12 / 0.82, "adj": 0.2 / 0.82}
    )


def test_long_sentences_and_heavy_recursion_finish():
    assert after("S: S S & 999 | S & 500 | noun & 1;", "a/noun " * 500, Beam(most=30))[1].expected
    sentence = "la/det casa/noun " + "de/adp la/det casa/noun " * 166 + "cae/verb,verbform=fin ./punct"
    assert after("spanish", sentence, Beam())[1].whole


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("S: noun;\n\nT: Missing;", "line 3: Missing is not defined"),
        ("S:\n nuon;", "line 2: nuon is not a part of speech"),
        ("S: noun\nT: verb;", "line 2: expected ';'"),
        ("# Note\nS: noun & 2000;", "line 2: expected a number"),
        ("S: noun [gen];", "line 1: expected values"),
        ("S: noun ? 10;", "not optional"),
        ("S: T;\nT: T noun;", "line 2: T can never end"),
        ("", "line 1: expected a name"),
    ],
)
def test_a_fault_is_named_with_its_line(source, cause):
    with pytest.raises(InputError, match=cause):
        parse_grammar(source, "g")


def test_training_rewrites_only_the_numbers(igtree_command, here, spanish):
    (here / "g").write_text("S: NP verb NP punct; # Kept.\nNP: det ? 500 noun | pron;")
    result = igtree_command("grammar", "g", "--treebank", spanish / "trees.conllu", "-o", "g", "--json")
    assert json.loads(result.stdout)["sentences_covered"] == 100
    assert (
        here / "g"
    ).read_text() == "S: NP verb NP punct & 1000; # Kept.\nNP: det ? 984.8 noun & 984.8 | pron & 15.15;"
    assert (
        json.loads(
            igtree_command("grammar", "spanish", "--treebank", spanish / "trees.conllu", "--json").stdout
        )["sentences_covered"]
        == 100
    )
