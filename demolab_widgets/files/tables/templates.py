"""A small file of each kind, to download and fill in."""

from ...compute import checks
from .options import KINDS

__all__ = ["KINDS", "template"]

TEMPLATES = {
    "matrix": """\
A made-up matrix: put in your own stages and numbers
Each column is the stage now and each row is the stage one step later
stage,start,juvenile,subadult,adult
juvenile,60,0,0,1.6
subadult,25,0.4,0.3,0
adult,15,0,0.35,0.75
""",
    "matrix_set": """\
Made-up matrices for three kinds of year: put in your own
Each column is the stage now and each row is the stage one step later
year,probability,stage,juvenile,adult
good,0.3,juvenile,0.4,2
good,0.3,adult,0.15,0.85
usual,0.5,juvenile,0.4,1.2
usual,0.5,adult,0.1,0.8
bad,0.2,juvenile,0.3,0.4
bad,0.2,adult,0.05,0.7
""",
    "life_table": """\
A made-up life table: put in your own stages and numbers
The first row is the newborns. Survival is the chance of living through one step
stage,survival,fertility,duration
newborn,0.3,0,1
juvenile,0.5,0,2
adult,0.8,3,forever
""",
    "census": """\
Made-up census rows: put in your own
Each row says how many individuals had this fate and how many recruits each one left
stage,fate,count,recruits
seedling,dead,18,0
seedling,small,12,0
small,dead,5,0
small,small,11,0
small,large,6,1
large,dead,2,2
large,small,3,1
large,large,10,2
""",
    "counts": """\
Made-up counts: put in your own
Leave out any year that had no census
year,count
2011,120
2012,131
2013,118
2014,124
2015,102
2016,110
2017,97
2018,105
2019,112
2020,94
""",
    "patches": """\
Made-up patches: put in your own
Each column is the stage now and each row is the stage one step later
patch,capacity,stage,start,juvenile,adult
meadow,300,juvenile,80,0.4,1.6
meadow,300,adult,30,0.1,0.8
roadside,100,juvenile,20,0.3,0.9
roadside,100,adult,10,0.1,0.75
""",
    "survivorship": """\
A made-up cohort: put in the number still alive at each age
age,lx
0,200
1,90
2,55
3,12
""",
}


def template(kind: str) -> str:
    """CSV text, with made-up numbers, that reads as this kind."""
    return TEMPLATES[checks.choice("kind", kind, KINDS)]
