"""One synthetic election, and the files that pandas, NetworkX, igraph, pyarrow and openpyxl make of it."""

import json
import zipfile
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any, Literal

import igraph
import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet as pq

USERS = 12
CHANCE_OF_AN_EDGE = 0.3
SCALE = ["Strongly disagree", "Disagree", "Neutral", "Agree", "Strongly agree"]


@dataclass
class Election:
    ids: list[Hashable]
    #: source, target and weight.
    edges: pd.DataFrame
    #: id, Yes and No. The opinions are quarters, so that words and ratings can give them too.
    opinions: pd.DataFrame
    #: id and weight, for all users.
    turnout: pd.DataFrame
    seeds: list[Hashable]

    @staticmethod
    def random(ids: list[Hashable]) -> "Election":
        rng = np.random.default_rng(7)
        # The ring gives everybody an edge.
        pairs = [(u, v) for u in range(USERS) for v in range(USERS) if u != v and rng.random() < CHANCE_OF_AN_EDGE]
        pairs = sorted({*pairs, *((user, (user + 1) % USERS) for user in range(USERS))})
        edges = pd.DataFrame([(ids[u], ids[v], rng.integers(1, 20) / 4) for u, v in pairs])
        order = [ids[user] for user in rng.permutation(USERS)]
        quarters = {name: rng.integers(0, 5, USERS) / 4 for name in ("Yes", "No")}
        turnout = pd.DataFrame({"id": order, "weight": rng.integers(1, 9, USERS)})
        edges.columns = pd.Index(["source", "target", "weight"])
        return Election(ids, edges, pd.DataFrame({"id": order, **quarters}), turnout, order[4:7])


@dataclass
class Form:
    #: The file's name, which begins with the program that writes it.
    name: str
    write: Callable[[Any], object]
    flags: str = ""
    is_weighted: bool = True
    #: A pattern for the message with which the file is to be refused.
    refusal: str | None = None


Role = Literal["network", "opinions", "seeds", "turnout"]


def forms(election: Election) -> dict[Role, list[Form]]:
    networks = [*pandas_networks(election), *networkx_networks(election), *igraph_networks(election)]
    return {
        "network": [*networks, *tables(election.edges), *arrow_networks(election)],
        "opinions": [*tables(election.opinions), *by_user(election.opinions), *surveys(election)],
        "seeds": [*tables(pd.DataFrame({"id": election.seeds})), *lists(election)],
        "turnout": [*tables(election.turnout), *by_user(election.turnout), *series_of_amounts(election)],
    }


def tables(frame: pd.DataFrame) -> Iterator[Form]:
    """The ways to save any table."""
    yield Form("pandas.csv", partial(frame.to_csv, index=False))
    yield Form("pandas-index.csv", frame.to_csv)
    yield Form("pandas-index-twice.csv", frame.reset_index(names="Unnamed: 0").to_csv)
    yield Form("pandas-reset.csv", partial(frame.reset_index().to_csv, index=False))
    yield Form("pandas-shuffled.csv", frame.sample(frac=1, random_state=1).to_csv)
    yield Form("pandas-like-r.csv", partial(frame.set_axis((frame.index + 1).astype(str)).to_csv, quoting=2))
    yield Form("pandas-like-r.txt", partial(frame.to_csv, sep=" ", index_label=False, quoting=2))
    yield Form("pandas.tsv", partial(frame.to_csv, sep="\t"))
    yield Form("pandas-german.csv", partial(frame.to_csv, sep=";", decimal=",", encoding="utf-8-sig"))
    for packing in ("gz", "zip"):
        yield Form(f"pandas.csv.{packing}", frame.to_csv)
    yield Form("pandas.csv.bz2", frame.to_csv, refusal="bzip2")
    yield Form("pandas.xlsx", frame.to_excel)
    yield Form("pandas-plain.xlsx", partial(frame.to_excel, index=False))
    yield Form("pandas.ods", frame.to_excel)
    yield Form("pandas.parquet", frame.to_parquet)
    yield Form("pandas-shuffled.parquet", frame.sample(frac=1, random_state=1).to_parquet)
    yield Form("pandas-brotli.parquet", partial(frame.to_parquet, compression="brotli"))
    parts = frame.assign(part=frame.index % 2)
    yield Form("pandas-parts.parquet", partial(parts.to_parquet, partition_cols=["part"]))
    yield Form("pandas.json", partial(frame.to_json, orient="records"), refusal="JSON|json")
    yield Form("pandas.pkl", frame.to_pickle, refusal="pickle")
    yield Form("pandas.feather", frame.to_feather, refusal="Feather")
    numbers = [name for name in frame if pd.api.types.is_integer_dtype(frame[name])]
    floats = frame.astype(dict.fromkeys(numbers[-1:] if "source" in frame else numbers, float))
    yield Form("pandas-floats.csv", floats.to_csv)
    yield Form("pandas-exponents.csv", partial(floats.to_csv, float_format="%.6e"))
    yield Form("pandas-floats.parquet", floats.to_parquet)
    table = pa.Table.from_pandas(frame, preserve_index=False)
    yield Form("pyarrow.csv", partial(pyarrow.csv.write_csv, table))
    yield Form("pyarrow.parquet", partial(pq.write_table, table))
    decimals = pa.table(
        {name: [Decimal(cell) for cell in frame[name].tolist()] if name in numbers else frame[name] for name in frame}
    )
    yield Form("pyarrow-decimals.parquet", partial(pq.write_table, decimals))
    yield Form("openpyxl.xlsx", partial(workbook, frame))


def workbook(frame: pd.DataFrame, path: Path, formula: bool = False) -> None:
    """With an old copy on a hidden sheet before the table."""
    book = openpyxl.Workbook()
    old, sheet = book.worksheets[0], book.create_sheet("new")
    old.sheet_state = "hidden"
    book.active = 1
    for target, rows in ((old, frame.head(2)), (sheet, frame)):
        target.append(list(frame))
        for row in rows.itertuples(index=False):
            target.append([*row[:-1], f"={row[-1]}+0"] if formula else list(row))
    book.save(path)


def pandas_networks(election: Election) -> Iterator[Form]:
    edges, ids = election.edges, election.ids
    unnamed = edges.set_axis(range(3), axis=1)
    yield Form("pandas-no-header.csv", partial(edges.to_csv, index=False, header=False))
    yield Form("pandas-unnamed.csv", partial(unnamed.to_csv, index=False))
    yield Form("pandas-unnamed-index.csv", unnamed.to_csv)
    yield Form("pandas-unnamed-pairs.csv", unnamed[[0, 1]].to_csv, is_weighted=False)
    yield Form("pandas-unnamed.parquet", unnamed.to_parquet)
    refusal = None if isinstance(ids[0], str) else "row numbers"
    yield Form("pandas-index-alone.csv", partial(edges.to_csv, header=False), refusal=refusal)
    pairs = edges.set_axis(["u", "v", "n"], axis=1).groupby(["u", "v"]).sum()
    yield Form("pandas-grouped.csv", pairs.to_csv)
    yield Form("pandas-grouped.parquet", pairs.to_parquet)
    yield Form("pandas-transposed.csv", edges[["source", "target"]].T.to_csv, refusal="transpose")
    yield Form("pandas-lists.csv", edges.groupby("source")["target"].agg(list).to_csv, refusal="several users")
    yield Form("openpyxl-formulas.xlsx", partial(workbook, edges, formula=True), refusal="never calculated")

    matrix = edges.pivot(index="source", columns="target", values="weight").loc[ids, ids]
    full = matrix.fillna(0).rename_axis(index=None, columns=None)
    yield Form("pandas-pivot.csv", matrix.to_csv)
    yield Form("pandas-matrix.csv", full.to_csv)
    yield Form("pandas-matrix.xlsx", full.to_excel)
    yield Form("pandas-matrix.parquet", full.to_parquet)
    yield Form("pandas-matrix-no-index.csv", partial(full.to_csv, index=False))
    yield Form("pandas-matrix-reset.csv", full.reset_index(names="user").to_csv)
    yield Form("pandas-matrix-reordered.csv", full.iloc[::-1].to_csv)
    yield Form("pandas-matrix-bare.csv", partial(full.to_csv, index=False, header=False), refusal="without ids")
    yield Form("pandas-matrix-logical.csv", (full > 0).to_csv, is_weighted=False)
    yield Form("pandas-crosstab.csv", pd.crosstab(edges["source"], edges["target"]).to_csv, is_weighted=False)
    yield Form("pandas-stacked.csv", full.stack().to_csv)
    yield Form("pandas-stacked-reset.csv", full.stack().reset_index().to_csv)

    named = edges.assign(turn=edges.groupby("source").cumcount() + 1).pivot(
        index="source", columns="turn", values="target"
    )
    friends = named.add_prefix("friend").rename_axis(index="respondent")
    yield Form("pandas-nominations.csv", friends.to_csv, is_weighted=False)
    yield Form("pandas-nominations-index.xlsx", friends.reset_index().to_excel, is_weighted=False)


def networkx_networks(election: Election) -> Iterator[Form]:
    graph = nx.from_pandas_edgelist(election.edges, edge_attr="weight", create_using=nx.DiGraph)

    def as_json(data: object, path: Path) -> None:
        path.write_text(json.dumps(data))

    def zipped(path: Path) -> None:
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("data/network.gml", "\n".join(nx.generate_gml(graph)))
            archive.writestr("data/network.txt", "A description.")

    yield Form("networkx.edgelist", partial(nx.write_edgelist, graph))
    yield Form("networkx-pairs.edgelist", partial(nx.write_edgelist, graph, data=False), is_weighted=False)
    yield Form("networkx-weighted.edgelist", partial(nx.write_weighted_edgelist, graph))
    yield Form("networkx-adjacency.txt", partial(nx.write_adjlist, graph), is_weighted=False)
    yield Form("networkx-adjacency.csv", partial(nx.write_adjlist, graph, delimiter=","), is_weighted=False)
    yield Form(
        "networkx-lines.txt", lambda path: path.write_text("\n".join(nx.generate_adjlist(graph))), is_weighted=False
    )
    yield Form("networkx-multiline.txt", partial(nx.write_multiline_adjlist, graph), refusal="multiline")
    yield Form("networkx.graphml", partial(nx.write_graphml_xml, graph))
    yield Form("networkx.gml", partial(nx.write_gml, graph))
    yield Form("networkx.gexf", partial(nx.write_gexf, graph))
    yield Form("networkx.net", partial(nx.write_pajek, graph))
    yield Form("networkx.zip", zipped)
    for key in ("edges", "links"):
        yield Form(f"networkx-{key}.json", partial(as_json, nx.node_link_data(graph, edges=key)))
    yield Form("networkx-cytoscape.json", partial(as_json, nx.cytoscape_data(graph)))
    yield Form("networkx-adjacency.json", partial(as_json, nx.adjacency_data(graph)), refusal="node-link")


def igraph_networks(election: Election) -> Iterator[Form]:
    # The vertices are in another order than their names, so numbers that name them must not pass for their positions.
    rows = election.edges.sample(frac=1, random_state=2).astype({"source": str, "target": str})
    graph = igraph.Graph.TupleList(rows.itertuples(index=False), directed=True, weights=True)
    yield Form("igraph.graphml", lambda path: graph.write_graphml(str(path)))
    yield Form("igraph.graphml.gz", lambda path: graph.write_graphmlz(str(path)))
    yield Form("igraph.gml", lambda path: graph.write_gml(str(path)))
    yield Form("igraph.ncol", lambda path: graph.write_ncol(str(path)))
    yield Form("igraph.lgl", lambda path: graph.write_lgl(str(path)), refusal="LGL")
    yield Form("igraph-lgl.txt", lambda path: graph.write_lgl(str(path)), refusal="not clear")
    yield Form("igraph-dot.txt", lambda path: graph.write_dot(str(path)), refusal="DOT")
    yield Form("igraph-leda.txt", lambda path: graph.write_leda(str(path)), refusal="LEDA")
    yield Form("igraph.dimacs", lambda path: graph.write_dimacs(str(path), 0, 1, "weight"), refusal="DIMACS")
    yield Form("igraph-adjacency.txt", lambda path: graph.write_adjacency(str(path)), refusal="without ids")
    labelled = graph.copy()
    labelled.vs["id"] = graph.vs["name"]
    yield Form("igraph.net", lambda path: labelled.write_pajek(str(path)))
    frame = graph.get_edge_dataframe().replace({end: dict(enumerate(graph.vs["name"])) for end in ("source", "target")})
    yield Form("igraph-frame.csv", frame.to_csv)


def arrow_networks(election: Election) -> Iterator[Form]:
    table = pa.Table.from_pandas(election.edges, preserve_index=False)
    with_blobs = table.append_column("picture", pa.array([b"\xff\xd8\x00"] * len(table)))
    yield Form("pyarrow-binary.parquet", partial(pq.write_table, with_blobs))
    yield Form("pyarrow-by-source", lambda path: pq.write_to_dataset(table, path, partition_cols=["source"]))


def by_user(frame: pd.DataFrame) -> Iterator[Form]:
    """A table with a row for each user, whose ids are its index or have an unusual name."""
    indexed = frame.set_index("id")
    yield Form("pandas-by-id.csv", indexed.to_csv)
    yield Form("pandas-by-id.parquet", indexed.to_parquet)
    yield Form("pandas-by-sorted-id.parquet", indexed.sort_index().to_parquet)
    yield Form("pandas-by-unnamed-id.csv", indexed.rename_axis(None).to_csv)
    yield Form("pandas-by-unnamed-id.parquet", indexed.rename_axis(None).to_parquet)
    yield Form("pandas-other-name.csv", frame.rename(columns={"id": "who"}).to_csv)
    yield Form("pandas-other-name.parquet", frame.rename(columns={"id": "who"}).to_parquet)


def surveys(election: Election) -> Iterator[Form]:
    wide = election.opinions
    yield Form("pandas-melt.csv", wide.melt("id").to_csv)
    yield Form(
        "pandas-melt-named.csv",
        wide.rename(columns={"id": "who"}).melt("who", var_name="side", value_name="liking").to_csv,
    )
    yield Form("pandas-melt-like-r.csv", partial(wide.melt("id", var_name="name").to_csv, index=False))
    yield Form("pandas-melt.parquet", wide.melt("id").to_parquet)
    yield Form("pandas-stack.csv", wide.set_index("id").stack().reset_index().to_csv)
    steps = (4 * wide.set_index("id")).astype(int)
    yield Form("pandas-ratings.csv", (steps + 1).reset_index().to_csv, "--opinion-range 1,5")
    coded = (steps + 1).replace(1, -99)
    yield Form("pandas-codes.csv", coded.to_csv, "--opinion-range 1,5 --missing-codes -99 --missing-opinion 0")
    words = steps.map(SCALE.__getitem__)
    yield Form("pandas-words.xlsx", words.to_excel, f"--opinion-scale '{','.join(SCALE).lower()}'")
    yield Form("pandas-words-alone.csv", words.to_csv, refusal="--opinion-scale")
    yield Form("openpyxl-formulas.xlsx", partial(workbook, wide, formula=True), refusal="never calculated")


def lists(election: Election) -> Iterator[Form]:
    seeds = pd.Series(election.seeds)
    yield Form("pandas-series.csv", seeds.to_csv)
    yield Form("pandas-series.xlsx", seeds.to_excel)
    yield Form("pandas-series.parquet", seeds.to_frame().to_parquet)
    # Beside row numbers that are users too, such a column could as well be their degrees.
    refusal = "both column" if 1 in election.ids else None
    yield Form("pandas-series-named.csv", seeds.rename("chosen").to_csv, refusal=refusal)
    yield Form("pandas-series-no-header.csv", partial(seeds.to_csv, header=False))
    yield Form("pandas-series-bare.csv", partial(seeds.to_csv, header=False, index=False))
    chosen = election.opinions[election.opinions["id"].isin(election.seeds)]
    yield Form("pandas-filtered.csv", chosen.to_csv)
    yield Form("pandas-filtered-column.csv", chosen["id"].to_csv)


def series_of_amounts(election: Election) -> Iterator[Form]:
    amounts = election.turnout.set_index("id")["weight"].rename_axis(None).rename(None)
    yield Form("pandas-series.csv", amounts.to_csv)
    yield Form("pandas-series-no-header.csv", partial(amounts.to_csv, header=False))
    yield Form("pandas-unnamed.csv", election.turnout.set_axis(range(2), axis=1).to_csv)
    yield Form("pandas-no-header.csv", partial(election.turnout.to_csv, header=False))
