"""The steps of CLAHE. Counts and tables have one row for each plane, with every tile's bins."""

from libc.stdint cimport int64_t, uint16_t, uint64_t

from histeq._core cimport capi
from histeq._core.canvas cimport Canvas
from histeq._core.capi cimport Axis, CCanvas, check, histeq_status
from histeq._core.tables cimport Table, table_of

MAX_EXTENT = capi.MAX_GRID_EXTENT
MAX_AXES = capi.MAX_GRID_AXES
MAX_ENTRIES = capi.MAX_GRID_ENTRIES


cdef class Grid:
    """The tiles of an image with any number of spatial axes."""

    cdef capi.Grid grid
    cdef size_t skipped  # the core wants two axes or more, so a single one comes second

    def __init__(self, shape, tiles, size_t bins):
        if not 1 <= len(shape) == len(tiles) <= MAX_AXES:
            raise ValueError("there must be a count of tiles for each axis")
        self.skipped = len(shape) == 1
        self.grid.axis_count = self.skipped + len(shape)
        self.grid.bins = bins
        self.grid.axes[0] = Axis(1, 1, 0, 1, 0)
        cdef size_t axis
        for axis in range(<size_t>len(shape)):
            self.grid.axes[self.skipped + axis] = Axis(shape[axis], tiles[axis], 0, 0, 0)

    cdef capi.Grid under(self, Canvas canvas, origin) except *:
        """The grid, as it lies on a piece of the image."""
        cdef capi.Grid grid = self.grid
        cdef Axis *each
        cdef size_t axis
        if <size_t>canvas.arrays.source.axes != grid.axis_count - self.skipped:
            raise ValueError("the canvas must have the axes of the grid")
        for axis in range(grid.axis_count - self.skipped):
            each = &grid.axes[self.skipped + axis]
            each.origin, each.length = origin[axis], canvas.arrays.source.shape[axis]
            if each.origin + each.length > each.extent:
                raise ValueError("the canvas must lie within the grid")
        if <size_t>canvas.arrays.source.axes == 2 and not grid.axes[1].side and canvas.turn():
            grid.axes[0], grid.axes[1], grid.turned = grid.axes[1], grid.axes[0], True
        return grid

    cdef Table rows_of(self, array, size_t itemsize, bint writable) except *:
        cdef Table table = table_of(array, itemsize, writable)
        if table.length != capi.tile_count(&self.grid) * self.grid.bins:
            raise ValueError("each row must hold every bin of every tile")
        return table

    def count(self, Canvas canvas not None, origin, counts):
        """Add to `counts`."""
        cdef capi.Grid grid = self.under(canvas, origin)
        cdef CCanvas *pixels = canvas.open(True)
        cdef Table table = self.rows_of(counts, sizeof(uint64_t), True)
        if table.rows != pixels.format.planes:
            raise ValueError("the counts do not fit the image")
        cdef histeq_status status
        with nogil:
            status = capi.histeq_count_tiles(pixels, &grid, <uint64_t *>table.data)
        check(status)

    def fill_tables(self, counts, double clip_limit, tables):
        """Fill the first row of `tables` from the first of `counts`, which must not be all zero."""
        cdef Table source = self.rows_of(counts, sizeof(uint64_t), False)
        cdef Table target = self.rows_of(tables, sizeof(float), True)
        cdef histeq_status status
        with nogil:
            status = capi.histeq_tile_tables(
                &self.grid, <uint64_t *>source.data, clip_limit, <float *>target.data)
        check(status)

    def blend(self, Canvas canvas not None, origin, tables):
        """Map through `tables`: a row for each plane, or one for all."""
        cdef capi.Grid grid = self.under(canvas, origin)
        cdef CCanvas *pixels = canvas.open(True)
        cdef Table table = self.rows_of(tables, sizeof(float), False)
        if table.rows not in (1, pixels.format.planes):
            raise ValueError("the tables do not fit the image")
        cdef histeq_status status
        with nogil:
            status = capi.histeq_blend_tiles(
                pixels, &grid, <float *>table.data, table.length if table.rows > 1 else 0)
        check(status)


cdef class PaddedGrid(Grid):
    """The tiles of OpenCV or scikit-image, with a table entry for each of `levels`."""

    def __init__(self, sides, tiles, size_t levels):
        super().__init__([side * count for side, count in zip(sides, tiles)], tiles, levels)
        for axis, side in enumerate([1] * self.skipped + list(sides)):
            self.grid.axes[axis].side = side

    cdef CCanvas *open_whole(self, Canvas canvas, capi.Grid *grid) except NULL:
        grid[0] = self.under(canvas, [0] * MAX_AXES)
        cdef CCanvas *pixels = canvas.open(True)
        if (pixels.format.channels != 1 or pixels.format.level == capi.SAMPLE_F64
                or pixels.format.levels != grid.bins or not pixels.width or not pixels.height):
            raise ValueError("the canvas must be a plane of the grid's levels")
        return pixels

    def equalize(self, Canvas canvas not None, int peer, bin_of, size_t bins, int64_t cap, tables):
        """Fill the first row of `tables`. `bin_of` is a row with each level's bin."""
        cdef capi.Grid grid
        cdef CCanvas *pixels = self.open_whole(canvas, &grid)
        cdef Table keys = table_of(bin_of, sizeof(uint16_t), False)
        cdef Table target = self.rows_of(tables, sizeof(float), True)
        if keys.length != grid.bins or bin_of.max() >= bins:
            raise ValueError("every level must have a bin")
        cdef capi.PaddedRule rule = capi.PaddedRule(
            <capi.Peer>peer, <uint16_t *>keys.data, bins, cap)
        cdef histeq_status status
        with nogil:
            status = capi.histeq_padded_tables(pixels, &grid, &rule, <float *>target.data)
        check(status)

    def sum(self, Canvas canvas not None, tables):
        """Blend as scikit-image does, into uint16. The tables are used up."""
        cdef capi.Grid grid
        cdef CCanvas *pixels = self.open_whole(canvas, &grid)
        cdef Table table = self.rows_of(tables, sizeof(float), True)
        if grid.bins < 256:
            raise ValueError("the kernels read 256 entries of each table")
        cdef histeq_status status
        with nogil:
            status = capi.histeq_sum_tiles(pixels, &grid, <float *>table.data)
        check(status)
