//! The demo's results, as a web page and as text. No text comes from the user, so none is escaped.

pub(super) struct Section {
    pub(super) title: &'static str,
    pub(super) lead: &'static str,
    pub(super) items: Vec<Item>,
}

/// A file beside the page, and what it shows.
pub(super) struct Item {
    pub(super) file: String,
    pub(super) caption: String,
}

const HEAD: &str = r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>timbre demo</title>
<style>
  :root { color-scheme: light dark }
  body { font: 1rem/1.5 system-ui, sans-serif; max-width: 52rem; margin: 2rem auto; padding: 0 1rem }
  figure { margin: 1.5rem 0 }
  h2 { margin-top: 3rem }
  audio, img { width: 100%; margin-top: 0.4rem }
</style>
<h1>timbre demo</h1>
<p>timbre turns sounds into small, editable models and back. Each section shows one method, on
built-in synthetic sounds. The files lie beside this page, so you can try the commands on them.</p>
"#;

pub(super) fn html(sections: &[Section]) -> String {
    let mut page = String::from(HEAD);
    for Section { title, lead, items } in sections {
        page += &format!("<h2>{title}</h2>\n<p>{lead}</p>\n");
        for Item { file, caption } in items {
            page += &format!(
                "<figure>\n<figcaption><a href=\"{file}\">{file}</a>: {caption}</figcaption>\n"
            );
            if file.ends_with(".wav") {
                page += &format!("<audio controls src=\"{file}\"></audio>\n");
            } else if file.ends_with(".png") {
                page += &format!("<img src=\"{file}\" alt=\"{caption}\">\n");
            }
            page += "</figure>\n";
        }
    }
    page + "</html>\n"
}

pub(super) fn text(sections: &[Section]) -> String {
    let items = sections.iter().flat_map(|section| &section.items);
    items.map(|Item { file, caption }| format!("{file}: {caption}\n")).collect()
}
