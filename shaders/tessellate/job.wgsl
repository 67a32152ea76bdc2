// What one dispatch covers: some slots, and the window of the output that one binding can hold.

struct Job {
    first_slot: u32,
    end_slot: u32,
    // The row at which the bound blocks start.
    first_row: u32,
    window_start: u32,
    window_length: u32,
}

@group(0) @binding(0) var<uniform> job: Job;
@group(0) @binding(1) var slots: texture_2d<u32>;

const NO_SLOT = 0xffffffffu;

fn first_of(slot: u32) -> vec4<u32> {
    return textureLoad(slots, texel(SLOT_ROWS * slot), 0);
}

fn load_slot(slot: u32) -> Slot {
    let rates = textureLoad(slots, texel(SLOT_ROWS * slot + 1u), 0);
    let rest = textureLoad(slots, texel(SLOT_ROWS * slot + 2u), 0);
    return Slot(first_of(slot), vec2(rates.x, rates.y % (1u << RUN_BITS_SHIFT)), rates.zw, rest.x, rest.y, rest.z, rest.w);
}

fn load_run_bits(slot: u32) -> u32 {
    return textureLoad(slots, texel(SLOT_ROWS * slot + 1u), 0).y >> RUN_BITS_SHIFT;
}

// The job's `number`th item of a kind, as a count from the start of the mesh.
fn item_of(kind: u32, number: u32) -> u32 {
    return first_of(job.first_slot)[kind] + number;
}

// The slot that holds an item. Shapes of equal size are found by the first guess.
fn find_slot(kind: u32, item: u32) -> u32 {
    var low = job.first_slot;
    var high = job.end_slot;
    let start = first_of(low)[kind];
    let end = first_of(high)[kind];
    if item >= end {
        return NO_SLOT;
    }
    let part = (f32(item - start) + 0.5) / f32(end - start);
    let guess = min(low + u32(part * f32(high - low)), high - 1u);
    if item < first_of(guess)[kind] {
        high = guess;
    } else if item < first_of(guess + 1u)[kind] {
        return guess;
    } else {
        low = guess + 1u;
    }
    while high - low > 1u {
        let middle = (low + high) / 2u;
        if item < first_of(middle)[kind] {
            high = middle;
        } else {
            low = middle;
        }
    }
    return low;
}

// A place before the window wraps round, and so is outside it too.
fn in_window(place: u32) -> bool {
    return place - job.window_start < job.window_length;
}
