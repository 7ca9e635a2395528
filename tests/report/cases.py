from cutset import Activity, Project

from tests.explanation.cases import result_of, serial

NAMES = [
    "=1+1",
    "<b>bold</b>",
    "[red]x[/red] :smile:",
    "</script><script>document.title='run'</script>",
    '"><img src=x> &amp; {{ 7 * 7 }}',
    "-2",
    "@SUM(A1)",
    "'quoted",
    "#N/A",
    "Béton 基礎",
]


def awkward(names=NAMES):
    """Each of `names` is an id, a name and a resource, and waits for the one before it."""
    needs = dict.fromkeys(names, 1)
    project = Project(needs, [Activity(name, 2, needs, name=name) for name in names])
    return result_of(project, serial(project))
