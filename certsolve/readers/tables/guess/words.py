"""The words of headers and cells that suggest something to a guess, each list once.

Patterns are regular expressions, and are compiled only when used. They match a title's key (`hometeam`), or
where they say so its phrase (`home team`): see `titles`. A tuple of patterns has the likeliest first.
"""

from __future__ import annotations

from certsolve.readers import merits


def _families(text: str) -> dict[str, str]:
    """From the word for one side to the words for the other."""
    return dict(family.replace(",", " ").split("/") for family in text.split())


# Two sides

DECIDED = _families(
    "winner/loser,looser winners/losers winning/losing won/lost win/lose,loss w/l "
    "chosen/rejected,notchosen,unchosen selected/notselected,unselected preferred/notpreferred,nonpreferred "
    "better/worse dominant/subordinate sieger/verlierer gewinner/verlierer ganador/perdedor "
    "vainqueur/perdant"
)
"""The words themselves say who won."""
ARROWS = _families(
    "source/target,destination src/dst,dest,tgt from/to tail/head u/v actor/recipient,receiver"
)
"""The first beat the second, unless another column says who won."""
LEVEL = _families(
    "home/away,visitor,visitors,visiting,road,guest host/guest,visitor h/a,v white/black left/right "
    "first/second one/two red/blue r/b 1/2 0/1 a/b x/y i/j radiant/dire heim/gast,auswärts "
    "local/visitante,visitor mandante/visitante domicile/extérieur,exterieur casa/trasferta,ospite,fora "
    "thuis/uit weiß/schwarz weiss/schwarz"
)
"""Another column must say who won."""
SAME_FAMILY = {"h": "home", "host": "home", "w": "winner", "winning": "winner", "r": "red", "one": "1"}
OPPONENT = "opponent opp opposition oppo against adversary"
"""In a team log. The team itself has the same titles without these, or with one of OWN."""
TEAM = ("name", "club", "model", "school", "squad", "teamname", "team", "player")
"""Beside a bare "opponent"."""
OWN = "team player tm own my"

WHO = (
    "team|club|players?|model|name|side|item|option|candidate|system|fighter|country|school|node|neutral|tie|p|t"
    "|user|generator|method|agent|bot|engine|entrant|participant|wrestler|boxer|athlete|deck|image"
    "|equipo|spieler|condition"
    "|mannschaft|équipe|equipe|squadra|tag"
)
SIDE_NAME = f"({WHO}|display|full|short|abbr|competitor|contestant|opponent)*"
"""What is left of a side's title without the word for the side."""
SIDE_ID = f"({WHO})*(id|code)"
SIDE_SHORT = "tag|abbr|short|country|school|id|code"
"""Found in the less telling of two names for a side."""
WRAPPERS = "(players|teams|slots|opponents|participants|competitors|entrants|sides|match|game|node|data)"
"""Keys of JSON that only lead to the ones that matter."""
NAME_PART = "(first|last|given|family|sur|fore)name"
PARTNER = (
    f"({WHO})*([1-9abod]|one|two|attack(er)?|defen[cs]e|defender|offen[cs]e|front|back|partner)({WHO}|id)*"
)

STAGE = "final|ft|full|time|fulltime|total"
SCORE = "scores?|placar"
POINTS = "points|pts"
"""These may also be a rating, or a standing."""
SIDE_SCORE = (
    f"({WHO}|{STAGE})*({SCORE}|goals?(count)?|{POINTS}|runs|tore|goles|gols|buts|reti)({STAGE}|scored)*|final"
)
SIDE_RESULT = f"({WHO})*(result|res|.*outcome|sets?|games|maps|frames|legs)(won)?"
"""A number for each side that decides, where no score does."""
SIDE_WINS = f"({WHO}|n|num)*(wins?|won|winner|votes|count|victories|chosen|preferred)({WHO}|count)*"
SIDE_WON = f"({WHO}|is)*(wins?|won|winner|victory|selected|chosen|preferred|better)({WHO})*"
"""A flag for one side alone, such as home_win."""
SCORE_PAIRS = (
    *(("home", "fthg", "ftag"), ("home", "hg", "ag"), ("home", "hgoal", "vgoal"), ("winner", "ptsw", "ptsl")),
    *(("self", "gf", "ga"), ("self", "goalsfor", "goalsagainst"), ("self", "pf", "pa"), ("self", "r", "ra")),
    *(("self", "pointsfor", "pointsagainst"), ("self", "ptsfor", "ptsagainst"), ("self", "tm", "opp")),
    *(("self", "for", "against"), ("self", "scored", "conceded")),
)
"""A family, and two abbreviations."""

SINGLE_ROLES = {
    "result": "winner winnername winningteam winnerteam winnerid matchwinner winningplayer whowon result"
    " results ftr res outcome "
    "result1 choice vote preference preferred verdict wl winloss",
    "score": "ft score finalscore fulltime ftscore scoreline scoreft scorefulltime",
    "extra": "et aet extratime scoreet",
    "status": "status matchstatus gamestatus",
    "draws": "draws ties draw tie tied drawn isdraw istie winnertie",
    "weight": "weight weights count",
}
"""Keys, the likeliest first."""
NO_SCORE_TITLE = "rank|position|place|time|seed|elo"
"""Searched for in a key."""
RESULT_OF_A_SIDE = ("result", "outcome", "res")
POINTS_GIVEN = f"(total|jury|tele)?({POINTS})(given|awarded)?|rank|preference"
LIKE_A_WEIGHT = f"(total)?({SCORE}|{POINTS})|margin|amount|.*(weight|count).*"
LOSER = ".*(loser|losing|lost|defeated|eliminated|worse|rejected).*"
"""A result column that names the loser."""
REMARKS = "method|decision|notes?|comment|remarks"
"""Beside a winner and a loser, these may say that it was a draw."""
MAYBE_RESULT = (
    "label|win|won|wins|victor|wonby|decision|judg(e)?ment|better|best|chosen|selected|ergebnis|resultado"
    "|prefer|result"
)
VENUE = "venue|location|homeaway|ha|side|colou?r|site|ground"
"""Home and away, or white and black, say nothing here of who won."""
MARGIN = "(home|point|goal|score)?(margin|mov|diff(erence|erential)?)|plusminus"
ARC_WEIGHTS = "w wt wins n times votes value cost freq frequency"
BOUT = "bout|match(up)?|fixture|game|fight|teams|pairing"
"""Both sides in one cell."""
GIVERS = ("from", "source", "src")
GAME_ID = "(match|game|fixture|bout|fight|battle)(id|code|key|uuid)|id|url"
DATE = "(game|match|event)?(date|day|time|datetime|timestamp|tstamp)(gmt|utc|est)?"
IRRELEVANT = (
    f"{DATE}|{GAME_ID}|(user|player|team|race|event|row|u)id|index|idx|no|nr|num(ber)?|unnamed\\d*|year|season|round"
    "|week|month|attendance|att|crowd|age|game|match|stage|board|turn"
)
NO_AMOUNT = "id|rating|elo|rank|seed|odds"
"""Numbers under such a key, or under a title with such a word, are neither weights nor scores."""

# Cells of a match

BEAT = ("->", "-->", "→", ">", "beat", "beats", "def", "def.", "defeated", "over")
"""What people put between a winner and a loser."""
VERSUS = r"(?i) (?:vs?\.?|versus|@|at) "
NO_CONTEST = "nc|nocontest|noresult|abandoned|canc(ell?ed)?|postponed|void"
DRAW = (
    "[dtx]|dd|drawn?|drew|tie[ds]?|(tie)?both(bad|good)?|neither|equal|even|same|remis|unentschieden|empate"
)
CODES = {
    "home": ("h home homewin hometeam", "a away awaywin awayteam visitor"),
    "letter": ("a modela", "b modelb"),
    "won": ("w win won wl victory", "l loss lose lost lw defeat"),
    "place": ("left first", "right second"),
}
"""For the first side's win, and for the second's."""
OTHER_CODES = (("v", "d", "ne"), ("g", "p", "e"), ("s", "n", "u"))
"""Letters for a win, a loss and a draw in French and Portuguese, in Spanish, and in German."""
YES, NO = ("1", "1.0", "true", "t", "yes", "y"), ("0", "0.0", "false", "f", "no", "n")
BYE = (
    r"\(?((pairing allocated |(half|full|zero)[- ]point |requested )?bye|spielfrei"
    r"|freilos|not paired|nicht ausgelost|exempt|-+ ?bye ?-+)\)?"
)
NOBODY = r"tb[dac]|(winner|loser|runnerup)(of)?(sf|qf|group|match|game|m|g|semi|quarter|\d).*|[wl]\d+"
"""The side of a fixture that is not known yet."""
TOTALS = "(grand )?totals?|sum"

# Entrants and voters

_NAMED = "s?(name|key|label)?"
ENTRANTS = (
    f"(model|system|method|algorithm|algo|alg|agent|llm|classifier|solver|estimator|learner|framework){_NAMED}",
    f"(driver|racer|rider|runner|athlete|skater|marble|horse|player|competitor|contestant|candidate|entry|item"
    f"|swimmer){_NAMED}",
    f"(full|display)?name|(product|option|choice|song|movie|film|doc|document|alternative|participant"
    f"|entrant|bot|engine|optimi[sz]er){_NAMED}",
    "(model|system|method|algorithm|driver|racer|runner|skater|rider|athlete|horse|player|candidate|item|doc|participant)(id|ref)",
    f"(team|club|country|nation|constructor|school){_NAMED}|tocountry",
    "team(abbreviation|abbr|id)",
)
"""What is ranked."""
JUDGE = "(voter|ballot|judge|respondent|juror|jury|rater|reviewer|annotator|evaluator|critic)s?(id|name|no|number)?"
VOTER = f"{JUDGE}|timestamp"
BYSTANDER = f"{JUDGE}|(referee|umpire|arbiter|country|host|venue|location|city)(name|id|code)?"
"""These may hold the names of sides, and yet take no part."""
DATA_SET = (
    "(data ?sets?|data|tasks?|benchmarks?|problems?|instances?|files?|graphs?|env(ironment)?s?|quer(y|ies))"
    "(name|id|(model|method|algorithm|classifier)s?)?"
)
ABOUT_A_VOTER = "name|country|team|club|school"
"""Beside a voter's column, these are not what is ranked."""
COMPOSITE = "(final|total|arena)?(score|points|pts|rating|elo)"
"""Beside other scores, these may sum them up."""
METRIC = ".*(rate|score)|(arena)?elo(rating)?|strength"
DATA_SET_SIZE = (
    "[ndp]|(n|num|no)?(samples|instances|examples|features|attributes|classes|train|test|size|length)(size)?"
)
OCCASION = (
    f"{JUDGE}|{DATA_SET}|(race|grandprix|gp|event|game|match|heat|topic|question|prompt)(name|id|no|number|code)?"
    "|qid|fromcountry|seg(ment)?id"
)
"""In a long table, what the entrants were compared on."""
WIDER_OCCASION = (
    "(track|round|stage|contest|tournament|metric|criterion|poll|competition|segment)(name|id|no|number|code)?",
    "season|year|edition",
    "category|week|month|circuit(id|name)?|venue|session|division|league|split|subset|language",
    DATE,
)
"""These part one occasion from another only where names or winners would otherwise repeat."""
PERSON = "(user|participant|subject|worker|person)(id|name)?|name"
"""A voter, where another column has what is ranked."""
REPEAT = "seed|fold|run(id)?|rep(eat|etition|licate)?|iter(ation)?|trial|resample(id)?"
RANKS = (
    "(finish(ing)?|final|race)?(position|pos|place|placing|placement)|finish|platz|pl|plc",
    "(final|league|race|event|overall|avg|mean)?(rank|ranking|rn?k|position)(ub)?|preference|positionorder|standing"
    "|rang|(finish(ing)?)order|finpos",
)
SCORES = (
    "(total|final)(score|points|pts)|score|value|total",
    "points|pts|(test|val|mean|avg)?(acc(uracy)?|auc|f1(score)?|bleu|ndcg|reward|return|metric|performance)"
    "|result|marks?|grade|votes|goals",
    "rating|(finish|race|lap|elapsed|run)?time(s|sec|seconds)?",
    "wl|win|won|outcome",
)
GAME_POINTS = {"d": "0", "t": "0", "draw": "0", "tie": "0", "true": "1", "false": "0"}
GAME_POINTS |= dict.fromkeys(CODES["won"][0].split(), "1") | dict.fromkeys(CODES["won"][1].split(), "-1")
PLAYER = "name|player(name)?|team|spieler|nom|nombre"
ROUND = "r|rd|rnd|round|runde|ronda"
NUMBERED_ROUND = rf"({ROUND})?\d{{1,3}}({ROUND})?"
STANDINGS = (
    ("won|wins?|w", "lost|loss(es)?|l"),
    ("gf|goalsfor", "ga|goalsagainst"),
    ("mp|pld|played|gp|sp", "pts|pkt|points"),
)
"""Two columns that together mark a league table."""

# Columns of numbers that do not vote, as phrases

NO_VOTER, LOWER = merits.NO_VOTER, merits.LOWER
AVERAGE = r"(weighted |macro |micro |geo )?(avg|average|mean|total|overall|sum|median)( (score|rank|all))?"
MAYBE_NO_VOTER = (
    r"[\w ]+ (id|pk|index|rank|year|date|count|tokens|length|len|ci|std|stdev|stderr|se|sd|sem|var|variance"
    r"|lower|upper|q \d+|avg|average|mean|total|overall|votes|battles|deviation|percentile)( \d+)?"
    r"|(rank|ci|std|stderr|param(eter)?s?|size|hub|lower|upper) [\w ]+|(avg|average|overall|total) (?!precision)[\w ]+"
)
"""These vote where little else does."""
SUMMARY = (
    r"((grand|overall|arithmetic|geometric|geo|total|num|no|of) )*(totals?|sum|averages?|avg|ave|means?|median|overall"
    r"|std|stdev|sd|wins?|best|rank(ing)?s?|geomean|max|min|all|solved|p value|friedman)( (ranks?|ranking"
    r"|scores?|acc|accuracy|dev|error|wins|ties|losses|count|std))*"
    r"|win tie loss|w t l|mpce"
)
"""The first cell of a row below a table of data sets."""
SUMMARY_OR_NAME = ("max", "min", "best", "all", "ave", "win", "sd", "friedman", "geo")
SURE_SUMMARY = r"((grand )?totals?|sum|average|avg|mean|geomean|median|overall|std)( (rank|score|std))?"
"""No entrant is called this."""

# Ballots

ORDINALS = (
    *("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth"),
    *("eleventh", "twelfth"),
)
PLACE = "rank|ranking|choice|pref|preference|place|position|pick"
RANKING = "(full)?(ranking|order(ing)?|preferences?|ballot|votes?|ranks?|rankedlist|choices)"
"""A whole ranking in one cell."""
BALLOT_COUNT = (
    "(n|num|numberof)?(voters|votes|ballots)|count|weight|n|times|freq(uency)?|multiplicity|qty|total"
)
COUNT = "count|weight|(n|num|numberof)?voters|freq(uency)?|multiplicity"
"""Beside a column for each name, the others might be names."""
NO_OPINION = ("no opinion", "noopinion", "unranked", "not ranked", "no rank")
NO_ANSWER = (*NO_OPINION, "no preference", "no answer", "abstain")
NO_SCORE = (*NO_ANSWER, "none", "\\n", "oom", "oot", "timeout", "tbd", "n.a.", "n.a", "n/d", "failed")
NO_CHOICE = (*NO_ANSWER, "-", "--", "–", "n/a", "#n/a", "nan", "no choice", "blank", "(blank)", "(none)")
RATING = "scores?|rat(e|ings?)|stars?|points"
"""In a title, these say that numbers like ranks are none."""
NO_VOTE = r"\$?(under|over) ?votes?|skipped"
CAST_VOTE = rf"{NO_VOTE}|(undeclared |unqualified )?write[ -]?ins?|uwi"
PLACES_OF_VOTING = "ward|district|county|region|zip|postcode|gender|sex"
CAST_VOTE_TITLES = (
    "castvoterecord|cvr(id|number)?|precinct(id|name|portion)?|ballotstyle(id)?|(tabulator|batch)id"
)
SURVEY_TITLES = (
    "(start|end|recorded|completion|lastmodified|submit|submission)(date|time)|progress|duration(inseconds)?|status"
    "|finished|response(id|set|type)|ipaddress|location(latitude|longitude|accuracy)|email(address)?|id|username"
    "|externalreference|distributionchannel|userlanguage|timestamp|totalpoints|age|unnamed\\d*|index|date|year"
)
"""Columns that a form adds to its answers."""
QUALTRICS_TITLES = ("startdate", "responseid", "enddate", "recordeddate")
NO_PLACE = "dn[fsq]|dsq|dq|disq(ualified)?|nc|ret(ired)?|wd|withdrawn|otl|cut|mc|\\\\n"
