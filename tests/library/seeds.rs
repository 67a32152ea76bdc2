//! With `CASTELJAU_SEEDS` set to a folder, the files that tests read are kept there, for `tests/fuzz`.

use std::hash::BuildHasher;

pub fn keep(bytes: &[u8]) {
    if let Some(folder) = std::env::var_os("CASTELJAU_SEEDS").filter(|_| bytes.len() <= 16 << 10) {
        // Thousands of mutations of one file make no better seeds than a few.
        let test = std::thread::current().name().map(str::to_owned);
        let [test, file] = [test.unwrap_or_default().as_bytes(), bytes]
            .map(|own| rustc_hash::FxBuildHasher.hash_one(own));
        std::fs::write(
            std::path::Path::new(&folder).join(format!("{test:x}-{}", file % 16)),
            bytes,
        )
        .unwrap();
    }
}
