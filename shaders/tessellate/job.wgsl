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
@group(0) @binding(1) var<storage, read> slots: array<Slot>;

const NO_SLOT = 0xffffffffu;

// The job's `number`th item of a kind, as a count from the start of the mesh.
fn item_of(kind: u32, number: u32) -> u32 {
    return slots[job.first_slot].first[kind] + number;
}

// The slot that holds an item. Shapes of equal size are found by the first guess.
fn find_slot(kind: u32, item: u32) -> u32 {
    var low = job.first_slot;
    var high = job.end_slot;
    let start = slots[low].first[kind];
    let end = slots[high].first[kind];
    if item >= end {
        return NO_SLOT;
    }
    let part = (f32(item - start) + 0.5) / f32(end - start);
    let guess = min(low + u32(part * f32(high - low)), high - 1u);
    if item < slots[guess].first[kind] {
        high = guess;
    } else if item < slots[guess + 1u].first[kind] {
        return guess;
    } else {
        low = guess + 1u;
    }
    while high - low > 1u {
        let middle = (low + high) / 2u;
        if item < slots[middle].first[kind] {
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
