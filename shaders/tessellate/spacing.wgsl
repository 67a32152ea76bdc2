// Where the vertices of a side, a line or a curve lie in their parameter.
//
// A spacing below FIRST_LISTED is even. Any other names a list of parameters that `grade.wgsl` has
// made, and its lowest bit says to take that from the far end. At another rate than the list's own,
// vertices are spread evenly over its entries and interpolated between them.

// A row for each slot, with a word for each side: in the low half the side's spacing, in the
// direction of its edge, and in the high half that of the interior along it, in u or v.
@group(0) @binding(SPACING_BINDING) var spacings: texture_2d<u32>;
// Each list is its number of segments, and then their ends.
@group(0) @binding(SPACING_BINDING + 1u) var<storage, read_write> lists: array<u32>;

// Parameters are multiples of 1 / WHOLE, so that 1 - t is exact and the basis sums to one.
const WHOLE = 1u << 24u;

struct Spacings {
    sides: vec4<u32>,
    interior: vec2<u32>,
}

// A row of `rate` segments.
struct Row {
    spacing: u32,
    rate: u32,
}

fn load_spacings(slot: u32) -> Spacings {
    if !GRADED {
        return Spacings();
    }
    let row = textureLoad(spacings, texel(slot), 0);
    return Spacings(row & vec4(0xffffu), row.xy >> vec2(16u));
}

fn is_listed(spacing: u32) -> bool {
    return GRADED && spacing >= FIRST_LISTED;
}

// Vertex k of `rate`, out of WHOLE. It is all in integers, so every kernel finds the same.
fn stop_of(spacing: u32, k: u32, rate: u32) -> u32 {
    let is_mirrored = spacing % 2u == 1u;
    var rest = select(k, rate - k, is_mirrored);
    var start = 0u;
    var width = WHOLE;
    if is_listed(spacing) {
        let list = list_number(spacing) * LIST_WORDS;
        let count = lists[list];
        let entry = min(rest * count / rate, count - 1u);
        rest = rest * count - entry * rate;
        start = lists[list + 1u + entry];
        width = lists[list + 2u + entry] - start;
    }
    let step = width / rate;
    let stop = start + step * rest + (width - step * rate) * rest / rate;
    return select(stop, WHOLE - stop, is_mirrored);
}

fn twice_middle(row: Row, segment: u32) -> u32 {
    return stop_of(row.spacing, segment, row.rate) + stop_of(row.spacing, segment + 1u, row.rate);
}

// How many segments have their middle before a place, given twice over.
fn segments_before(row: Row, twice_place: u32) -> u32 {
    var low = 0u;
    var high = row.rate;
    while low < high {
        let tried = (low + high) / 2u;
        if twice_middle(row, tried) < twice_place {
            low = tried + 1u;
        } else {
            high = tried;
        }
    }
    return low;
}

fn parameter_of(spacing: u32, k: u32, rate: u32) -> f32 {
    if is_listed(spacing) {
        return f32(stop_of(spacing, k, rate)) / f32(WHOLE);
    }
    let from_end = round(f32(min(k, rate - k)) * (f32(WHOLE) / f32(rate))) / f32(WHOLE);
    return select(from_end, 1.0 - from_end, 2u * k > rate);
}
