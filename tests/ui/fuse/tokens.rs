use assemble_macros::fuse;

const IMAGE: &[u8] = &fuse! {
    let score = 0
    fn add(points: any) -> void { score += points }
    event.start {
        add(1, 2)
        if (score) looks.sya(scoer)
        looks.say(scoer)
    }
};

fn main() {}
