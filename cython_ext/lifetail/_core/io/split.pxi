cdef enum:
    TAB = 9
    LF = 10
    CR = 13
    SPACE = 32
    QUOTE = 34


cdef struct Cursor:
    const unsigned char* text
    Py_ssize_t size
    Py_ssize_t at
    int delimiter  # SPACE stands for any run of blanks, and -1 for none
    int32_t line
    unsigned char is_end[256]  # the bytes that end a cell


cdef inline bint is_blank(unsigned char c) noexcept nogil:
    return c == SPACE or c == TAB


cdef inline bint ends_cell(const Cursor* cursor, Py_ssize_t at) noexcept nogil:
    return at >= cursor.size or cursor.is_end[cursor.text[at]]


cdef inline bint ends_line(const Cursor* cursor, Py_ssize_t at) noexcept nogil:
    """True once for each line end: at the LF of a CR LF."""
    if cursor.text[at] == CR:
        return at + 1 == cursor.size or cursor.text[at + 1] != LF
    return cursor.text[at] == LF


cdef inline Py_ssize_t after_padding(const Cursor* cursor, Py_ssize_t at) noexcept nogil:
    while at < cursor.size and is_blank(cursor.text[at]) and not ends_cell(cursor, at):
        at += 1
    return at


cdef int read_quoted(Cursor* cursor, int32_t* start, int32_t* end) noexcept nogil:
    """1 for a quoted cell, 0 if the quote is only part of the text, -1 if it is never closed."""
    cdef Py_ssize_t at = cursor.at + 1
    cdef int32_t lines = 0
    while at < cursor.size:
        if cursor.text[at] == QUOTE:
            if at + 1 == cursor.size or cursor.text[at + 1] != QUOTE:
                break
            at += 1
        lines += ends_line(cursor, at)
        at += 1
    if at >= cursor.size:
        return -1
    cdef Py_ssize_t after = after_padding(cursor, at + 1)
    if not ends_cell(cursor, after):
        return -1 if lines else 0
    start[0], end[0] = cursor.at + 1, at
    cursor.at = after
    cursor.line += lines
    return 1


cdef inline bint read_cell(Cursor* cursor, int32_t* start, int32_t* end) noexcept nogil:
    """Leaves the cursor on what ends the cell. False if a quote is never closed."""
    cdef int quoted = 0
    cdef const unsigned char* text = cursor.text
    cdef Py_ssize_t at = cursor.at, size = cursor.size
    if cursor.delimiter == SPACE:
        while at < cursor.size and is_blank(cursor.text[at]):
            at += 1
    cursor.at = at = after_padding(cursor, at)
    if at < cursor.size and cursor.text[at] == QUOTE:
        quoted = read_quoted(cursor, start, end)
    if quoted < 0:
        return False
    if not quoted:
        start[0] = at
        while at < size and not cursor.is_end[text[at]]:
            at += 1
        end[0] = cursor.at = at
    while start[0] < end[0] and cursor.text[start[0]] <= SPACE:
        start[0] += 1
    while start[0] < end[0] and cursor.text[end[0] - 1] <= SPACE:
        end[0] -= 1
    return True


def count_breaks(bytes text, int delimiter):
    """Upper bounds on the numbers of rows and of cells."""
    cdef const unsigned char* data = text
    cdef Py_ssize_t at, block, size = len(text), rows = 1, cells = 1
    cdef unsigned char line_ends, cell_ends
    cdef unsigned char c, first = <unsigned char>(delimiter if delimiter > 0 else LF)
    cdef unsigned char second = TAB if delimiter == SPACE else first
    with nogil:
        for block in range(0, size, 240):  # byte counters cannot overflow in a block, and vectorise well
            line_ends = cell_ends = 0
            for at in range(block, min(block + 240, size)):
                c = data[at]
                line_ends += (c == LF) | (c == CR)
                cell_ends += (c == LF) | (c == CR) | (c == first) | (c == second)
            rows += line_ends
            cells += cell_ends
    return rows, cells


def split(bytes text, int delimiter):
    """The rows that are not blank, less their trailing empty cells.

    Returns the cells' starts and ends; each row's first cell (and one past the last row's), its line
    and its width with the empty cells; the first line on which a cell runs over a line end, or 0; and
    the line of a quote that is never closed, at which the work stopped, or 0.
    """
    if len(text) >= INT32_MAX:
        raise ValueError("the text is too long for 32-bit offsets")
    most_rows, most_cells = count_breaks(text, delimiter)
    spans = np.empty((2, most_cells), dtype=np.int32)
    rows = np.empty((3, most_rows + 1), dtype=np.int32)
    cdef int32_t* starts = writable_offsets(spans[0], most_cells)
    cdef int32_t* ends = writable_offsets(spans[1], most_cells)
    cdef int32_t* firsts = writable_offsets(rows[0], most_rows + 1)
    cdef int32_t* lines = writable_offsets(rows[1], most_rows)
    cdef int32_t* widths = writable_offsets(rows[2], most_rows)
    cdef Cursor cursor
    cursor.text, cursor.size, cursor.at, cursor.delimiter, cursor.line = text, len(text), 0, delimiter, 1
    cdef int c
    for c in range(256):
        cursor.is_end[c] = c in (delimiter, LF, CR) or (c == TAB and delimiter == SPACE)
    cdef Py_ssize_t n_rows = 0, n_cells = 0, cell, filled
    cdef int32_t line, folded = 0, unclosed = 0
    with nogil:
        while cursor.at < cursor.size:
            line = cursor.line
            cell = filled = n_cells
            while True:
                if not read_cell(&cursor, &starts[cell], &ends[cell]):
                    unclosed = cursor.line
                    break
                cell += 1
                if ends[cell - 1] > starts[cell - 1]:
                    filled = cell
                if cursor.at == cursor.size or cursor.text[cursor.at] == LF or cursor.text[cursor.at] == CR:
                    break
                cursor.at += 1
            if unclosed:
                break
            if cursor.line > line and not folded:
                folded = line
            if filled > n_cells:
                firsts[n_rows], lines[n_rows], widths[n_rows] = n_cells, line, cell - n_cells
                n_rows += 1
                n_cells = filled
            if cursor.at < cursor.size:
                cursor.at += 1 if ends_line(&cursor, cursor.at) else 2
                cursor.line += 1
        firsts[n_rows] = n_cells
    return (
        spans[0, :n_cells], spans[1, :n_cells], rows[0, :n_rows + 1], rows[1, :n_rows], rows[2, :n_rows],
        folded, unclosed,
    )
