//! Single subgoals as images, which is how a pool has the large ones. A table knows those that it
//! has opened by the hash of their call's record; the reader then compares the call itself.

use super::save::Saver;
use super::*;
use crate::frozen::{Feed, Image, PartIndex, Verbatim, Writer};
use crate::table::Call;
use crate::term::Goal;

/// The image of a complete frame.
pub(in crate::space) fn image_of(
    space: &mut Space,
    at: FrameRef,
    owner: (&Host, &Heap),
) -> Result<Shared<Image>> {
    let heap = space.work_heap.clone();
    let (mut writer, feed) = (Writer::in_memory(&heap)?, &mut Feed::new(&heap));
    let (table, mut context, _) = space.open(at.table);
    Saver::new(&mut writer, feed, &mut Verbatim::default()).frame(table, at.frame, &mut context)?;
    save::freeze(space, at.table, writer, owner)
}

fn part_of(space: &Space, table: TableIndex, name: u64) -> Option<PartIndex> {
    Some(space.tables.attachment(table)?.images.find(name, |it| it.0 == name)?.1)
}

pub(in crate::space) fn has_image(space: &Space, table: TableIndex, name: u64) -> bool {
    part_of(space, table, name).is_some()
}

/// The memory limit does not refuse it, as it refuses no reading.
pub(in crate::space) fn open_image(
    space: &mut Space,
    table: TableIndex,
    (name, image): (u64, Shared<Image>),
) -> Result<()> {
    let (file, heap) = (File::of(image)?, space.table(table).heap().clone());
    let arrays = File::entry(&file, 0, &space.work_heap)?.table;
    let attachment = match space.tables.attached(table).0 {
        Some(attachment) => attachment,
        none => none.insert(Attachment::new(&heap)?),
    };
    heap.exempt(|| {
        attachment.images.reserve(|it| it.0)?;
        let part = attachment.reader.add(arrays)?;
        attachment.images.replace_reserved(name, (name, part), |it| it.0 == name);
        Ok(())
    })
}

/// Answers a call from an image, if that is open and can.
pub(in crate::space) fn ask_image(
    space: &mut Space,
    table: TableIndex,
    name: u64,
    (input, call): (Input, Goal),
) -> Result<Option<Call>> {
    let Some(part) = part_of(space, table, name) else { return Ok(None) };
    attachment::with(space, table, |space, it| {
        attachment::answer(space, it, (table, part), input, call)
    })
}

/// Keeps new calls from the images that are open. Their cursors read on.
pub(in crate::space) fn forget_images(space: &mut Space, table: TableIndex) {
    if let Some(attachment) = space.tables.attached(table).0 {
        attachment.images.retain(|_| false);
    }
}
