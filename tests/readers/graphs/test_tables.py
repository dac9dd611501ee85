import datetime
import itertools
import unicodedata

import pytest

from core import InputError
from tests.support.files import TIES, keyed, reading, ties_of, workbook

CLEAN = "source,target,weight\nMüller AG,Bär KG,1250.5\nMüller AG,Café,0.25\nBär KG,Café,3\nAcme,Bär KG,12000\n"
GERMAN = (
    "Von;Nach;Gewicht\r\nMüller AG;Bär KG;1.250,50\r\nMüller AG;Café;0,25\r\nBär KG;Café;3\r\nAcme;Bär KG;12.000\r\n"
)
MATRIX = ",Müller AG,Bär KG,Café,Acme\nMüller AG,0,1250.5,0.25,\nBär KG,NA,0,3,0\nCafé,,,,\nAcme,0,12000,0,0\n"
BODY = CLEAN.split("\n", 1)[1]


@pytest.mark.parametrize(
    "data",
    [
        *(
            CLEAN.encode(encoding)
            for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "mac_roman", "cp850")
        ),
        unicodedata.normalize("NFD", CLEAN),
        CLEAN.replace("Müller AG", "Müller\xa0AG", 1),
        CLEAN.replace("\n", "\r") + "\x1a",
        CLEAN.replace(",", " , ").replace("source", "SOURCE"),
        CLEAN.replace(",", "|"),
        CLEAN.replace("\n", ",,\n"),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Our network\nExported,2026-01-05\n\n,,\n" + CLEAN,
        "# a remark\n#" + CLEAN.replace("Acme", "% another\nAcme"),
        "Firm,Partner,Emails\n" + BODY,
        "Wer,Wem,Anzahl\n" + BODY,
        "Our network\n" + BODY,
        BODY,
        CLEAN.replace("Acme", "source,target,weight\nAcme"),
        CLEAN.replace("1250.5", '"$1,250.50"').replace("12000", '"12,000"').replace("0.25", "25%"),
        GERMAN.encode("cp1252"),
        GERMAN.replace("12.000", "12 000").replace("1.250", "1'250"),
        "id,Edge Weight,Target ID,Source ID\n" + "".join(f"{n},{w},{t},{s}\n" for n, (s, t, w) in enumerate(TIES)),
        '"from" "to" "n"\n' + "".join(f'"{n}" "{s}" "{t}" {w}\n' for n, (s, t, w) in enumerate(TIES, 1)),
        "When,Who,Whom,Calls\n" + "".join(f"2026-01-05,{s},{t},{w}\n" for s, t, w in TIES),
        MATRIX,
        "Influence in 2026\n\n" + MATRIX.replace(",", ";").replace(".", ","),
        "from/to" + MATRIX.replace("Müller AG,Bär KG", "MÜLLER.AG,Bär.KG"),
        MATRIX[1:],
        "\n".join(",".join(line.split(",")[::-1]) for line in MATRIX.split("\n")),
        workbook(
            Notes=[["Read me"]],
            Data=[["Title"], [], [None, "To", "From", "Value"], *[[None, t, s, w] for s, t, w in TIES]],
        ),
        workbook(Sheet1=[line.split(";") for line in GERMAN.split("\r\n")]),
        workbook(Sheet1=[line.split(",") for line in MATRIX.split("\n")]),
        workbook(Log=[["Who", "Whom", "Sent", "n"], *[[s, t, datetime.date(2026, 1, 5), w] for s, t, w in TIES]]),
    ],
    ids=itertools.count(),
)
def test_files_as_people_save_them_give_the_clean_files_ties(data):
    assert ties_of(reading(data).network) == keyed(TIES)


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        ("from,to\nNA,007\nShop#1,7\n", "NA>007:1 Shop#1>7:1"),
        ("from,to\n7.0,8\n7,9.0\n", "7>8:1 7>9:1"),
        ("from,to\n7.0,7.1\n7,7.1\n", "7.0>7.1:1 7>7.1:1"),
        ("a,b\na,b\nc,c\na,c\n", "a>b:2 a>c:1"),
        ("from,to,weight\na,b,\nb,c,0\nc,c,-1\n", "a>b:1"),
        ("1 2 1700000000\n1 2 1700000050\n", "1>2:2"),
        ("1,2,4,1700000000\n2,3,5,1700000050\n", "1>2:4 2>3:5"),
        ("  1   2\t0,5 \n2 3 1,5\n", "1>2:0.5 2>3:1.5"),
        ("1 2\n2 3 4\n", "1>2:1 2>3:4"),
        ("Ties from A to B\n1 2\n2 3\n", "1>2:1 2>3:1"),
        ("# FromNodeId\tToNodeId\n1\t2\n", "1>2:1"),
        ("sender,recipient,year,message id\na,b,2020,5\n", "a>b:1"),
        ("sender,recipient,calls,minutes\na,b,3,5\n", "a>b:1"),
        ("% sym positive\n% 1 2 2\n1 2 3\n", "1>2:3 2>1:3"),
        ("Source,Target,Type\na,b,Directed\nb,c,undirected\n", "a>b:1 b>c:1 c>b:1"),
        (
            "p,q,r,s\na,b,supplier,customer\nb,c,supplier,customer\nc,d,supplier,customer\nd,q,supplier,customer\n",
            "p>q:1 a>b:1 b>c:1 c>d:1 d>q:1",
        ),
        ("1 2 5\n1 30 2\n2 30 1\n", "1>2:5 1>30:2 2>30:1"),
        ("0 2 0\n0 0 3\n0 0 0\n", "1>2:2 2>3:3"),
        ("a,b,c\n0,2,0\n0,0,3\n0,0,0\n", "a>b:2 b>c:3"),
        ("a,0,2,0\nb,0,0,3\nc,0,0,0\n", "a>b:2 b>c:3"),
        (",c,a,b\na,0,0,2\nb,3,0,0\nc,0,0,0\n", "a>b:2 b>c:3"),
        (",1,2,3\n1,0,2,0\n2,0,0,3\n3,0,0,0\n", "1>2:2 2>3:3"),
        ("Client,Partner,Start,End\na,b,2019-01-01,2021-01-01\n", "a>b:1"),
        ("Employee,Reports to,From,To\na,b,2019,2021\n", "a>b:1"),
        ("from,to\n2019,2021\n", "2019>2021:1"),
        ("0.000e+00 1.000e+00 2.000e+00\n1.000e+00 1.200e+01 5.000e-01\n", "0>1:2 1>12:0.5"),
        ("from,to\n1e+05,2\n100000,3\n", "100000>2:1 100000>3:1"),
        ('From,To\na@x,"b@x; c@x"\n', "a@x>b@x:1 a@x>c@x:1"),
        (",a,b,Total\na,0,2,2\nb,0,0,0\nTotal,0,2,2\n", "a>b:2"),
        (",a,b,c\na,,x,\nb,,,X\nc,,,\n", "a>b:1 b>c:1"),
        ("0,1\na,b\nb,c\n", "a>b:1 b>c:1"),
        ("0,1\n1,2\n2,3\n", "0>1:1 1>2:1 2>3:1"),
        (",0,1\n0,10,11\n1,11,12\n2,12,10\n", "10>11:1 11>12:1 12>10:1"),
        ('"","V1","V2"\n"1","a","b"\n"2","b","c"\n"3","c","a"\n', "a>b:1 b>c:1 c>a:1"),
        ('"V1" "V2" "V3"\n"1" 0 1 0\n"2" 0 0 2\n"3" 0 0 0\n', "1>2:1 2>3:2"),
        ('"from" "to"\n"2" 10 11\n"5" 11 12\n', "10>11:1 11>12:1"),
        ("Client A,Client B\nClient B,c\n", "Client\xa0A>Client\xa0B:1 Client\xa0B>c:1"),
        ("a -> b\nc -> d\n", "a>b:1 c>d:1"),
        ("a pp b\nb pd c\n", "a>b:1 b>c:1"),
        ("1385982020\t454\t640\tMP\n1385982040\t1\t454\tPC\n", "454>640:1 1>454:1"),
        ("Unnamed: 0,lender,borrower,amount\n0,a,b,3\n", "a>b:3"),
        ("id,follower_id,followee_id\n1,2,3\n2,3,1\n", "2>3:1 3>1:1"),
        ("source,target,p_value,calls per month\na,b,low,3\n", "a>b:3"),
        ("a;b;1,250\n", "a>b:1.25"),
        ("a,b,1.250\n", "a>b:1.25"),
        (workbook(Sheet1=[["from", "to", "weight"], [7.0, "007", 1.234]]), "7>007:1.234"),
    ],
    ids=itertools.count(),
)
def test_the_rules(data, expected):
    found = ties_of(reading(data).network)
    assert {f"{source}>{target}:{weight:g}".replace(" ", "\xa0") for (source, target), weight in found.items()} == set(
        expected.split(" ")
    )


@pytest.mark.parametrize(
    ("data", "message", "remedied"),
    [
        ("", "empty", None),
        ("# nothing\n\n", "empty", None),
        ("source,target\n", "empty", None),
        ("Firm,Partner\n", "empty", None),
        ("a\nb\n", "Line 1 has one column", None),
        ("source,target\n\n# x\na,b\nc,\n", "Line 5 has no target", 1),
        ("source,target\na,b\n#N/A,b\n".replace("#N/A", '"#N/A"'), "Line 3 has no source", 1),
        ("source,target,weight\na,b,2\nb,c,high\n", "Line 3 has the weight “high”", 1),
        ("source,target,weight\na,b,2\nb,c,inf\n", "Line 3 has the weight “inf”", 1),
        ("source,target,weight\na,b,2\nb,c,0,5\n", "Line 3 has more cells", 1),
        ("a b\nb c\nBig Firm c\n", "Line 3 has more cells", 2),
        ("source,target,weight\na,b,2\nb,c,-1\nc,a,−2\n", "2 ties have a negative weight, first on line 3", 1),
        ('source,target\na,"b\nc,d\n', "Line 2 opens a quotation mark", None),
        ("a;b;1.250\nb;c;3\n", "Line 1: the number “1.250” is ambiguous", 2),
        ("a\tb\t1,250\n", "ambiguous", 1),
        ("0 1 0 0 0 0 0 1\n1 0 0 0 0 0 0 0\n", "not square", None),
        (",a,b,c\na,0,1,0\nb,0,0,0\nx,1,0,0\n", "different clients", None),
        (",a,b,c\na,0,1,0\nb,1,0,x\nc,0,0,0\n", "Line 3 has the weight “x”", 2),
        (bytes(range(256)), "not text", None),
        (b"\xd0\xcf\x11\xe0" + bytes(100), "damaged", None),
    ],
    ids=itertools.count(),
)
def test_a_refusal_names_the_cause_and_its_remedy_works(data, message, remedied):
    with pytest.raises(InputError, match=message) as refusal:
        reading(data)
    if remedied is not None:
        assert reading(data, **refusal.value.remedies[0].changes).network.tie_count == remedied


@pytest.mark.parametrize("before", ["", "\n", "# remark\n", '"two\nlines",x\n', 'x, "y, z"\n', "x,y,\n"])
def test_line_numbers_hold_far_down_a_file(before):
    text = "source,target\n" + "".join(f"a{row},b\n" for row in range(300)) + before + "c,d\n"
    assert reading(text).network.tie_count == 301 + ("x" in before)
    with pytest.raises(InputError, match=f"Line {text.count(chr(10)) + 1} has no target"):
        reading(text + "e,\nf,g\n")


def test_everything_dropped_or_changed_is_counted():
    network = reading("Title\nfrom,to,weight,colour\na,a,1,red\na,b,,red\na,b,2,red\nb,c,0,red\nA,b,1,red\n").network
    for words in (
        "1 title row",
        "“colour”",
        "weight 1 to 1 tie",
        "1 tie from a client to itself",
        "1 tie with weight 0",
    ):
        assert words in " ".join(network.notes)
    for words in ("1 repeat", "differ only in case", "No pair appears both ways", "1 client with no ties"):
        assert words in " ".join(network.notes)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Łódź Spółka", "cp1250"), ("Şişli Çağ", "cp1254"), ("Первая компания", "cp1251"), ("東京の会社です", "cp932")],
)
def test_legacy_code_pages_are_guessed_aloud(name, encoding):
    network = reading(f"from,to\n{name},b\n{name},c\n".encode(encoding)).network
    assert network.ids[0] == name
    assert encoding in network.notes[0]


def test_a_stray_byte_costs_a_note():
    network = reading("from,to\nMüller,Bär\n".encode() + b"Caf\xe9,x\n").network
    assert network.ids.tolist() == ["Müller", "Café", "Bär", "x"]
    assert "1 stray byte" in network.notes[0]


@pytest.mark.parametrize(
    ("data", "options", "expected"),
    [
        ("a,b\n", {"direction": "reverse"}, {("b", "a"): 1}),
        ("a,b\n", {"direction": "both"}, {("a", "b"): 1, ("b", "a"): 1}),
        ("% sym\na b\n", {"direction": "both"}, {("a", "b"): 1, ("b", "a"): 1}),
        ("x,y\na,b\n", {"header_row": 0}, {("x", "y"): 1, ("a", "b"): 1}),
        ("p,q\nr,s\na,b\n", {"header_row": 2}, {("a", "b"): 1}),
        ("a:b\n", {"separator": ":"}, {("a", "b"): 1}),
        ("é,b\n".encode("cp1252"), {"encoding": "cp1251"}, {("й", "b"): 1}),
        ("a,b,1.250\n", {"decimal": "comma"}, {("a", "b"): 1250}),
        ("from,to,weight,n\na,b,2,3\n", {"source": "TO", "weight": "4"}, {("b", "a"): 3}),
        ("from,to,weight\na,b,2\n", {"weight": "none"}, {("a", "b"): 1}),
        ("1 2\n3 4\n", {"shape": "matrix"}, {("1", "2"): 2, ("2", "1"): 3}),
        (
            workbook(One=[["from", "to"], ["a", "b"]], Two=[["from", "to"], ["c", "d"]]),
            {"sheet": "two"},
            {("c", "d"): 1},
        ),
    ],
    ids=itertools.count(),
)
def test_every_guess_can_be_overridden(data, options, expected):
    assert ties_of(reading(data, **options).network) == expected


def test_the_sentence_follows_the_direction():
    assert reading("a,a\nb,c\n").sentence == "“c” depends on “b”."
    assert reading("b,c\n", direction="reverse").sentence == "“b” depends on “c”."
