"""One map from a file, and through one."""

from levelgraph.base.files import write_files
from levelgraph.formats.map_files import map_files, read_maps


def read(name):
    (found,) = read_maps(name)
    return found


def written(found, name):
    write_files(map_files([found], name))
    return read(name)
