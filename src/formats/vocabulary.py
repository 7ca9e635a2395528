"""The words of headers, units and constraints, in English, German, French, Spanish, Portuguese and Italian.

Each entry is a notion and its spellings, without accents.
"""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from functools import lru_cache

UNKNOWN, NUMBER = "?", "0"

_NOTIONS = {
    "filler": "sr sl serial of the in for on at to as is a an than per or up by case de del della di du des "
    "d l la le el il lo o da do em en al ao am als der die das von wie so que mas mais plus piu immediate "
    "immediately direct inmediata inmediatas inmediato inmediatos imediata imediatas immediat immediats "
    "immediates immediati direkte direkter unmittelbare list current primary s e los las les dos dei delle "
    "degli execution",
    "task": "task tasks activity activities act job jobs operation step item vorgang vorgangs vorgange "
    "aufgabe aufgaben aktivitat tatigkeit arbeitspaket tache taches activite activites tarea tareas "
    "actividad actividades tarefa tarefas atividade atividades attivita compito",
    "id": "id ids tid identifier kennung identifiant identificador identificativo",
    "code": "code codes cod codigo codice key ref reference clave",
    "node": "node nodo event knoten noeud evento",
    "tail": "tail",
    "head": "head",
    "number": "no nr num number numbers nummer numero n #",
    "unique": "unique uid guid einmalige exclusivo exclusiva univoco",
    "name": "name names namen nom noms nombre nombres nome nomi nomes bezeichnung libelle intitule "
    "designation",
    "title": "title titel titre titulo titolo label",
    "description": "description desc descr beschreibung descripcion descricao descrizione",
    "duration": "duration durations dur dauer duree durees duracion duracao durata",
    "time": "time times zeit temps tiempo tempo length",
    "planned": "original planned plan estimated estimate est expected normal processing scheduled required "
    "mean average geplant geplante geschatzte erwartete prevu prevue estimee estimation estimada estimado "
    "estimacion esperado esperada prevista previsto estimativa stimata stima pianificata",
    "effort": "effort work aufwand arbeit arbeits travail trabajo esfuerzo trabalho esforco lavoro",
    "working": "working business ouvres ouvrables laborables habiles uteis lavorativi werk",
    "elapsed": "elapsed calendar kalender ecoules ecoule calendaires naturales corridos decorridos "
    "trascorsi transcurridos calendario calendrier",
    "optimistic": "optimistic best optimistisch optimistische optimiste optimista otimista ottimistica "
    "ottimistico minimum",
    "likely": "likely most probable wahrscheinlich wahrscheinliche realistisch realistic provavel probabile",
    "pessimistic": "pessimistic worst pessimistisch pessimistische pessimiste pesimista pessimista "
    "pessimistica pessimistico",
    "max": "max maximum maximal maximale maximo maxima massimo massima",
    "predecessor": "predecessor predecessors pred preds predec predecesor predecesores predecesora "
    "predecesoras predecessora predecessoras predecessores predecessore predecessori predecesseur "
    "predecesseurs depends depend dependent dependency dependencies dependancy dependancies deps dep "
    "preceded preceding precedence precedences precedent precedents precedente precedentes precedenti "
    "precedenze precedencia precedencias prerequisite prerequisites prereq prereqs blocked follows waits "
    "requires prev previous prior vorganger abhangigkeit abhangigkeiten abhangig antecedent antecedents "
    "antecedentes anteriorite anteriorites anterieures dependance dependances depende dependencia "
    "dependencias antecesor antecesores antecesoras antecessoras antecessores dipendenze dipende",
    "successor": "successor successors succ succs followed succeeding nachfolger successeur successeurs "
    "sucesor sucesores sucesora sucesoras sucessor sucessores sucessora sucessoras successore successori",
    "link": "link links relation relations relationship beziehung anordnungsbeziehung lien liaison vinculo "
    "relacion relacao collegamento",
    "details": "details",
    "type": "type types kind typ art tipo",
    "lag": "lag lags zeitabstand abstand decalage desfase posposicion latencia defasagem ritardo",
    "lead": "lead",
    "start": "start starts starting begin anfang anfangs anfangen beginn beginnen debut commencer inicio "
    "inicial comienzo comenzar empezar iniciar inizio iniziare",
    "finish": "finish finishes end ends ende enden fin finir final finalizar terminar termino fim fine "
    "finire",
    "date": "date dates datum termin fecha data",
    "early": "early earliest earlier fruh fruher fruhester fruhestes fruheste tot temprano temprana cedo "
    "breve presto soon",
    "late": "late latest later spat spater spatester spatestes spateste tard tarde tardio tardia tardi oltre",
    "computed": "early late",  # as a tool heads its results, where a planner asks for "earliest"
    "before": "before antes prima avant vor",
    "after": "after despues depois dopo apres nach",
    "not": "not nicht pas nao non",
    "must": "must mandatory muss doit debe deve",
    "possible": "possible moglich posible possivel possibile",
    "release": "release freigabe liberacion rilascio",
    "ready": "ready",
    "from": "from",
    "deadline": "deadline deadlines stichtag frist echeance limite prazo scadenza",
    "due": "due fallig falligkeit vencimiento vencimento",
    "constraint": "constraint constraints einschrankung einschrankungs contrainte restriccion restricao "
    "vincolo",
    "resource": "resource resources ressource ressourcen ressources recurso recursos risorsa risorse",
    "person": "assigned assignee assignees assignment owner owners responsible who zugewiesen "
    "verantwortlich verantwortlicher zustandig bearbeiter responsable responsables assigne attribue "
    "asignado asignada encargado responsavel atribuido responsabile assegnato assegnatario party",
    "team": "team crew trade role person people staff equipe equipo squadra worker workers labour labor "
    "manpower personal personnel arbeiter trabajadores ouvriers operai",
    "capacity": "capacity capacities available availability kapazitat verfugbar capacite disponible "
    "capacidad capacidade disponivel capacita disponibile",
    "unit": "unit units uom einheit einheiten unite unites unidad unidades unidade unita",
    "budget": "budget budgets nonrenewable presupuesto orcamento",
    "wbs": "wbs psp edt eap otp sdp",
    "outline": "outline indent hierarchy gliederung gliederungs hierarchique esquema struttura estrutura "
    "topicos",
    "level": "level ebene niveau nivel livello",
    "parent": "parent ubergeordnet ubergeordneter padre pai genitore",
    "summary": "summary sammelvorgang recapitulative recapitulatif resumen resumo riepilogo",
    "milestone": "milestone meilenstein jalon hito marco cardine",
    "active": "active aktiv actif activo activa ativo ativa attivo attiva",
    "mode": "mode modes modus modo modalita",
    "percent": "% percent percentage pct prozent pourcentage porcentaje porcentagem percentuale",
    "complete": "complete completed completion done finished abgeschlossen erledigt acheve achevee termine "
    "terminee completado completada terminado concluido concluida completamento completato fertig",
    "remaining": "remaining rest verbleibende restante restant rimanente residua",
    "actual": "actual ist tatsachlicher tatsachliches aktueller aktuelles reel reelle real effettivo "
    "effettiva",
    "status": "status state statut etat estado stato",
    "priority": "priority prioritat priorite prioridad prioridade priorita",
    "total": "total totals sum grand summe gesamt somme totale suma soma",
    "project": "project projekt projet proyecto projeto progetto",
    "slack": "slack float puffer pufferzeit gesamtpuffer marge holgura folga margine es ef ls lf tf faz fez "
    "saz sez gp fp eft lst lft",
    "other": "cost costs price prices rate value kosten preis cout couts prix costo costos coste precio "
    "custo custos preco costi prezzo crash crashed crashing slope baseline variance varianza variancia "
    "deviation std sigma sd critical kritisch critique critica critico notes note comments comment remarks "
    "notizen bemerkung kommentar remarques commentaire notas comentarios observaciones observacoes phase "
    "fase stage category kategorie categorie categoria group row index order sequence seq color colour risk "
    "probability points score complexity flag sprint delay budgeted earned usd eur fixed",
    "yes": "yes y true x 1 ja j wahr oui vrai si sim verdadero verdadeiro vero",
    "off": "false 0 nein falsch faux falso inactive",
    "manual": "manual manually manuell manuel manuellement manualmente manuale",
    "seconds": "sec secs second seconds sekunde sekunden seconde secondes segundo segundos secondo secondi",
    "minutes": "min mins minute minutes minuten minuto minutos minuti",
    "hours": "hr hrs hour hours stunde stunden heure heures hora horas ora ore",
    "days": "dy dys day days wd tag tage tagen jour jours jr jrs dia dias giorno giorni gg",
    "weeks": "sm wk wks week weeks woche wochen semaine semaines sem sems semana semanas settimana "
    "settimane sett",
    "months": "mo mos mon mons month months monat monate monaten mois mes meses mese mesi",
    "years": "yr yrs year years jahr jahre ans annee annees ano anos anno anni",
    "periods": "period periods periode perioden periodes periodo periodos periodi",
    "quantity": "quantity qty count amount allocation demand menge anzahl quantite cantidad quantidade "
    "quantita",
    "progress": "progress fortschritt avancement avance progreso progresso avanzamento",
}
_MEANINGS: dict[str, set[str]] = defaultdict(set)
for _notion, _spellings in _NOTIONS.items():
    for _spelling in _spellings.split():
        _MEANINGS[_spelling].add(_notion)
_ANSWERS = {"yes", "off"}  # of cells, never of headers
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_JOINERS = {"id", "no", "nr", "in", "on", "by", "to", "of", "for"}
_LONGEST, _LONGEST_WORD = 100, 20


def words(text: str) -> list[str]:
    """In lower case and without accents. "taskID_2" has three."""
    text = unicodedata.normalize("NFKD", text[:_LONGEST].replace("\N{MASCULINE ORDINAL INDICATOR}", ""))
    text = _CAMEL.sub(" ", "".join(char for char in text if not unicodedata.combining(char)))
    return re.findall(r"[^\W\d_]+|\d+|[#%]", re.sub(r"non[-_ ]renewable", "nonrenewable", text.casefold()))


@lru_cache(maxsize=4096)
def notions(text: str) -> frozenset[str]:
    """What its words say, with `UNKNOWN` for any other word, and `NUMBER` for digits."""
    found = {notion for word in pieces(text) for notion in _of_word(word)}
    return frozenset(found - {"filler"})


def is_yes(cell: str) -> bool:
    return "yes" in _MEANINGS.get("".join(words(cell)), ())


def is_no(cell: str) -> bool:
    word = "".join(words(cell))
    return word in ("no", "n") or bool({"off", "not"} & _MEANINGS.get(word, set()))


def pieces(text: str) -> list[str]:
    """Its words, with "vorgangsname" and "dependson" taken apart."""
    return [piece for word in words(text) for piece in _compound(word) or [word]]


def _of_word(word: str) -> set[str]:
    return {NUMBER} if word.isdigit() else _MEANINGS.get(word, set()) - _ANSWERS or {UNKNOWN}


@lru_cache(maxsize=4096)
def _compound(word: str, first: bool = True) -> tuple[str, ...]:
    """Nothing unless all its parts are known. Short ones would be found inside too many other words."""
    for cut in range(min(len(word), _LONGEST_WORD), 1, -1):
        head, tail = word[:cut], word[cut:]
        known = head in _MEANINGS and len(head) > 2 and (len(head) > 3 or "filler" not in _MEANINGS[head])
        if (known or (head in _JOINERS and not first)) and (not tail or _compound(tail, False)):
            return (head, *_compound(tail, False))
    return ()
