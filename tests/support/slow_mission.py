"""A dungeon played one door at a time, with the Zelda graphs' legend written out."""


def marks(data):
    return [mark.strip() for mark in data["label"].split(",")]


def rooms_with(graph, mark):
    return [room for room, data in graph.nodes(data=True) if mark in marks(data)]


def can_be_won(graph):
    (start,) = rooms_with(graph, "s")
    waiting, seen = [(start, frozenset(), frozenset())], set()
    while waiting:
        room, looted, unlocked = waiting.pop()
        if "t" in marks(graph.nodes[room]):
            return True
        if {"k", "K", "I", "S1"} & set(marks(graph.nodes[room])):
            looted |= {room}
        if (room, looted, unlocked) in seen:
            continue
        seen.add((room, looted, unlocked))
        bag = [mark for each in looted for mark in marks(graph.nodes[each])]
        for _, beyond, door in graph.out_edges(room, data=True):
            if "s" in marks(door) or any(key in marks(door) and key not in bag for key in ("K", "I", "S1")):
                continue
            after = unlocked | {frozenset((room, beyond))} if "k" in marks(door) else unlocked
            if len(after) <= bag.count("k"):
                waiting.append((beyond, looted, after))
    return False
