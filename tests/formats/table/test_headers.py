import pytest
from cutset import Activity
from cutset.formats.headers import meaning, rule_of
from cutset.formats.plan.model import Rule

from ..levelling import days, notes_of, project_of, refusal_of

HEADERS = {
    "id": "ID; Nr.; N°; Task #; taskID; Cod_Actividad; Vorgangsnummer; Activity Code; Codice attività",
    "name": "Vorgangsname; Nom de la tâche; Nombre de tarea; Nome da tarefa; Nome attività; TASKNAME",
    "duration": "Dauer (Tage); Durée; Duración estimada; Duração; Durata; Expected Time; Work Days; "
    "duration_days; Arbeitstage; Tiempo de actividad; Orig Dur; Time (weeks); Est. hours; Duration /m; "
    "durationindays",
    "predecessors": "Vorgänger; Prédécesseurs; Predecesoras; Predecessoras; Predecessori; Antériorités; "
    "Immediate Predecessor(s); predecessorTaskIDs; Depends On; Actividades precedentes; Blocked by; Deps",
    "successors": "Nachfolger; Successeurs; Sucesoras; Successor Activities; Followed by",
    "resources": "Resource Names; Ressourcennamen; Noms ressources; Nombres de los recursos; Assigned To; "
    "Nomes dos recursos; Nomi risorse; Owner; Responsable; Verantwortlich",
    "level": "Outline Level; Gliederungsebene; Niveau hiérarchique; Nivel de esquema; Livello struttura",
    "deadline": "Deadline; Stichtag; Échéance; Fecha límite; Data limite; Scadenza",
    "constraint": "Constraint Type; Einschränkungsart; Type de contrainte; "
    "Tipo de restricción; Tipo di vincolo",
    "constraint-date": "Constraint Date; Einschränkungstermin; Fecha de restricción; Primary Constraint Date",
    "complete": "% Complete; % Abgeschlossen; % achevé; % completado; % concluída; Progress (%); Completion",
    "max-lag": "Max lag; Maximum Lag (days)",
    "lag": "Lag; Lead/Lag; Min lag; Zeitabstand; Décalage",
    "optimistic": "Optimistic Time; Duration (optimistic); bestCaseHours; Tiempo optimista; Min duration",
    "computed": "ES; LF; Total Slack; Early Finish; Latest Start; Gesamtpuffer; Holgura",
    "ignore": "Cost; Crash Duration; Baseline Duration; Actual Duration; Variance; Dependency notes",
}


@pytest.mark.parametrize("field", HEADERS)
def test_headers_are_matched_by_their_words(field):
    found = {header: (m := meaning(header)) and m.field for header in HEADERS[field].split("; ")}
    assert found == dict.fromkeys(found, field)


@pytest.mark.parametrize(
    "header", ["crane", "R1", "Painter", "Project manager", "Task 1", "3 days", "Timber"]
)
def test_what_is_no_field(header):
    assert meaning(header) is None


RULES = {
    Rule.START_NO_EARLIER: "Anfang nicht früher als; Début au plus tôt le; No comenzar antes del; "
    "Não iniciar antes de; Iniziare non prima del; Start On or After",
    Rule.START_NO_LATER: "Anfang nicht später als; No comenzar después del; Start On or Before; Start by",
    Rule.FINISH_NO_EARLIER: "Ende nicht früher als; Fin au plus tôt le; Finire non prima del",
    Rule.FINISH_NO_LATER: "Ende nicht später als; Fin au plus tard le; No finalizar después del; "
    "Não terminar depois de; Finire non oltre il",
    Rule.MUST_START_ON: "Muss anfangen am; Doit commencer le; Debe comenzar el; "
    "Deve iniciar em; Mandatory Start",
    Rule.MUST_FINISH_ON: "Muss enden am; Doit finir le; Debe finalizar el; Deve finire il; Finish On",
    Rule.AS_LATE_AS_POSSIBLE: "So spät wie möglich; Le plus tard possible; Il più tardi possibile",
    None: "As Soon As Possible; So früh wie möglich; Dès que possible; Lo antes posible; "
    "O mais breve possível",
}


@pytest.mark.parametrize("rule", RULES)
def test_constraints_are_matched_by_their_words(rule):
    names = RULES[rule].split("; ") + [str(rule)] * bool(rule)
    assert {name: rule_of(name) for name in names} == dict.fromkeys(names, rule)


def test_the_column_option_settles_the_rest():
    text = "Was,Wie lange,Wann,Gewicht,Duration / a,2,,5,9 / b,3,a,6,9"
    columns = {
        "id": "was",
        "duration": "Wie lange",
        "predecessors": "Wann",
        "ignore": ["Gewicht", "Duration"],
    }
    assert project_of(text, columns=columns).activities == (Activity("a", 2), Activity("b", 3, after=["a"]))
    assert "unknown field 'size'" in refusal_of(text, columns={"size": "Was"})
    assert "--column names 'Wer', but" in refusal_of(text, columns=columns | {"name": "Wer"})


def test_two_columns_that_are_as_good_are_refused():
    text = "id,Duration 1,Duration 2 / a,2,3"
    assert "--column 'duration=Duration 1'" in refusal_of(text)
    assert days(text, columns={"duration": "Duration 2"}) == 3


def test_a_capacity_makes_any_other_column_a_resource():
    project = project_of("id,duration,Cost engineer,After sales,Team / capacity,,1,2,3 / a,1,1,2,3")
    assert project.activity("a").needs == {"Cost engineer": 1, "After sales": 2, "Team": 3}


@pytest.mark.parametrize(
    ("columns", "cells", "release", "deadline"),
    [
        ("Earliest Start", "4", 4, None),
        ("startnoearlierthan", "4", 4, None),
        ("Earliest Start,Latest Start", "4,6", 4, None),
        ("Early Start", "4", 0, None),
        ("Earliest Start,Latest Finish", "4,9", 4, 9),
        ("Earliest Start,Earliest Finish", "4,6", 0, None),
        ("Early Start,Late Start,Late Finish", "4,5,7", 0, None),
        ("Frühester Anfang,Gesamtpuffer", "4,0", 0, None),
        ("Start,Finish,Cost", "4,6,100", 0, None),
        ("Due", "9", 0, 9),
        ("Start,Due", "4,6", 0, None),
    ],
)
def test_results_of_another_tool_are_no_constraints(columns, cells, release, deadline):
    activity = project_of(f"id,duration,{columns} / a,2,{cells}").activity("a")
    assert (activity.release, activity.deadline, activity.needs) == (release, deadline, {})


def test_a_column_that_looks_like_links_is_never_dropped():
    text = "id,duration,Wacht op / a,2, / b,3,a / c,1,a;bSS"
    assert days(text) == 5
    assert "column 'Wacht op' was read as predecessors" in notes_of(text)
    assert "looks like links" in refusal_of("id,duration,Blokkeert / a,2,b / b,3,")
    assert "holds numbers but has no capacity" in refusal_of("id,duration,Wacht op / 1,2, / 2,3,1")
    assert "'Zone' was ignored" in notes_of("id,duration,Zone / A,2,A / B,3,A")
