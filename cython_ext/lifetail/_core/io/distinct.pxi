from libc.string cimport memcmp


cdef inline uint64_t span_hash(const unsigned char* at, const unsigned char* end) noexcept nogil:
    """FNV-1a, with the high half folded into the low bits that pick the slot."""
    cdef uint64_t value = 14695981039346656037ULL
    while at < end:
        value = (value ^ at[0]) * 1099511628211ULL
        at += 1
    return value ^ (value >> 32)


def distinct(bytes text, start_array, end_array):
    """A code for each cell, equal for equal texts and in order of appearance; and each code's first cell."""
    cdef Py_ssize_t i, other, n = start_array.size, found = 0
    cdef const unsigned char* data = text
    cdef const int32_t* starts = offsets(start_array, n)
    cdef const int32_t* ends = offsets(end_array, n)
    require_spans(starts, ends, n, len(text))
    size = 2 << int(n).bit_length()  # at most half full, so a probe ends
    slot_array = np.zeros(size, dtype=np.int32)
    code_array, first_array = np.empty(n, dtype=np.int32), np.empty(n, dtype=np.int32)
    cdef int32_t* slots = writable_offsets(slot_array, size)  # a code plus one
    cdef int32_t* codes = writable_offsets(code_array, n)
    cdef int32_t* firsts = writable_offsets(first_array, n)
    cdef uint64_t slot, mask = size - 1
    cdef int32_t length
    with nogil:
        for i in range(n):
            length = ends[i] - starts[i]
            slot = span_hash(data + starts[i], data + ends[i]) & mask
            while slots[slot]:
                other = firsts[slots[slot] - 1]
                if ends[other] - starts[other] == length:
                    if memcmp(data + starts[other], data + starts[i], length) == 0:
                        break
                slot = (slot + 1) & mask
            if not slots[slot]:
                firsts[found] = i
                found += 1
                slots[slot] = found
            codes[i] = slots[slot] - 1
    return code_array, first_array[:found]
