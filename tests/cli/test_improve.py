import pytest

from zwtui.files.samples import sample_path

FOUR = sample_path("four_products.csv")


def savings(found):
    return {
        (change["kind"], change.get("stage") or change["rule"]): change["saves"]
        for change in found["changes"]
    }


def test_the_paper_s_four_products(run):
    found = run.json("improve", FOUR)
    assert [found[key] for key in ("objective", "value", "proven", "untried")] == ["makespan", 65, True, 0]
    assert found["changes"][0] == {
        "kind": "parallel",
        "stage": "S1",
        "value": 55,
        "saves": 10,
        "proven": True,
        "sequence": ["D", "A", "C", "B"],
        "measures": {"makespan": 55},
    }
    saves = savings(found)
    assert (saves["faster", "S1"], saves["parallel", "S3"]) == (4.9, 1)
    assert [saves[kind, stage] for kind in ("wait", "tank") for stage in ("S1", "S2")] == [0] * 4
    assert list(saves.values()) == sorted(saves.values(), reverse=True)
    assert all("longest_wait" in change for change in found["changes"] if change["kind"] == "wait")


def test_the_table_reads_as_sentences_under_the_bottleneck(run):
    out = run.out("improve", FOUR)
    assert out.index("Bottleneck S1: 50 work") < out.index("a second unit at S1 saves 10 h")


def test_csv_lists_every_change(run):
    rows, changes = (
        run.csv("improve", FOUR, "--first", "A"),
        run.json("improve", FOUR, "--first", "A")["changes"],
    )
    assert [(row["kind"], float(row["saves"])) for row in rows] == [
        (each["kind"], each["saves"]) for each in changes
    ]
    rule = next(row for row in rows if row["kind"] == "rule")
    assert [rule[key] for key in ("stage", "rule", "value", "sequence")] == ["", "A first", "65", "D B A C"]


def test_each_row_is_what_its_flag_gives(run):
    for change in run.json("improve", FOUR, "--by", "flowtime")["changes"]:
        flag = {"parallel": "--parallel={}=2", "wait": "--wait={}=unlimited", "tank": "--tanks={}=1"}.get(
            change["kind"]
        )
        if flag:
            assert (
                run.best(FOUR, "--by", "flowtime", flag.format(change["stage"]))["value"] == change["value"]
            )


def test_faster_takes_a_percentage(run, table):
    path = table("Product,Mix", "A,10", "B,30")
    assert savings(run.json("improve", path, "--faster", "12.5%"))["faster", "Mix"] == 5


@pytest.mark.parametrize("percent", ["0", "101", "-5", "nan", "half"])
def test_a_bad_percentage(run, percent):
    code, out, err = run("improve", FOUR, f"--faster={percent}")
    assert (code, out, f"--faster: '{percent}' is not a percentage" in err) == (2, "", True)


def test_a_time_out_claims_no_proof(run):
    arguments = ("improve", sample_path("blends_30.csv"), "--time-limit", 0)
    found = run.json(*arguments)
    assert (found["proven"], any(change["proven"] for change in found["changes"])) == (False, False)
    assert "stopped by --time-limit" in run(*arguments)[2]
