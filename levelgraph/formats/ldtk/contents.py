"""A project's table of contents: where its games find the entities of some kinds, without loading a level."""

from collections.abc import Iterable
from typing import NamedTuple

from levelgraph.formats.ldtk.definitions import Table, version
from levelgraph.model.maps import Native


class Listed(NamedTuple):
    entity: Table
    reference: Table
    corner: list[int]
    """That of its level, in the world."""


def table_of_contents(project: Native, entities: Iterable[Listed]) -> list[Table]:
    by_kind: dict[object, list[Listed]] = {}
    for listed in entities:
        by_kind.setdefault(listed.entity.get("defUid"), []).append(listed)
    is_old, table = version(project) < (1, 5), []
    has_references = is_old or "ExportOldTableOfContentData" in project.get("flags", ())
    for definition in project["defs"]["entities"]:
        if definition.get("exportToToc"):
            found = by_kind.get(definition["uid"], [])
            references = [listed.reference for listed in found if has_references]
            details = {} if is_old else {"instancesData": [_details(definition, listed) for listed in found]}
            table.append({"identifier": definition["identifier"], "instances": references} | details)
    return table


def _details(definition: Table, listed: Listed) -> Table:
    entity, reference, (left, top) = listed
    shown = {field["uid"] for field in definition["fieldDefs"] if field.get("exportToToc")}
    fields = [field for field in entity["fieldInstances"] if field["defUid"] in shown]
    return {
        "iids": reference,
        "worldX": left + entity["px"][0],
        "worldY": top + entity["px"][1],
        "widPx": entity["width"],
        "heiPx": entity["height"],
        "fields": {field["__identifier"]: field["__value"] for field in fields},
    }
