//! Sounds over one another, in time and in frequency.

use anyhow::Result;
use timbre_models::stft::Stft;
use timbre_plot::palette::DISTINCT;
use timbre_plot::{Axis, Key, Panel, Pen, Series};

use super::axes::{frequency, linear};
use crate::plot::trace::decibels;

/// How far below its highest point a panel reaches, and where silence is drawn.
const RANGE_DB: f64 = 80.0;
const SILENCE_DB: f64 = -200.0;

/// A level is the peak of a stretch this long, unless there would be too many.
const STRETCH_SECS: f64 = 0.005;
const MAX_STRETCHES: usize = 600;

const WINDOW_SECS: f64 = 0.05;

pub(crate) struct Sounds<'a> {
    pub(crate) named: &'a [(&'static str, &'a [f32])],
    pub(crate) rate_hz: f64,
}

impl Sounds<'_> {
    pub(crate) fn levels(&self) -> Panel {
        let curve = |&(_, samples): &(_, &[f32])| {
            let least = (STRETCH_SECS * self.rate_hz) as usize;
            let len = samples.len().div_ceil(MAX_STRETCHES).max(least);
            let point = |(index, stretch): (usize, &[f32])| {
                let peak = stretch.iter().fold(0.0, |peak, x| x.abs().max(peak));
                ((index * len) as f64 / self.rate_hz, decibels(peak.into()))
            };
            samples.chunks(len).enumerate().map(point).collect()
        };
        let time = linear("Time (s)", &[0.0, self.named[0].1.len() as f64 / self.rate_hz]);
        self.panel("Peak level", time, self.named.iter().map(curve).collect())
    }

    pub(crate) fn spectra(&self) -> Result<Panel> {
        let window = ((WINDOW_SECS * self.rate_hz) as usize).next_power_of_two();
        let mut stft = Stft::new(window, window / 4)?;
        let bin_hz = self.rate_hz / window as f64;
        let mut curves = Vec::new();
        for (_, samples) in self.named {
            let (mut powers, frames) =
                (vec![0.0; stft.bin_count()], stft.frame_count(samples.len()));
            for index in 0..frames {
                let bins = stft.frame(samples, index);
                powers
                    .iter_mut()
                    .zip(bins)
                    .for_each(|(sum, bin)| *sum += f64::from(bin.norm_sqr()));
            }
            let point = |(bin, power): (i32, f64)| {
                (f64::from(bin) * bin_hz, decibels((power / frames as f64).sqrt()))
            };
            let shown = frequency().covers;
            let points = (0..).zip(powers).map(point);
            curves.push(points.filter(|(hz, _)| (shown[0]..=shown[1]).contains(hz)).collect());
        }
        Ok(self.panel("Mean spectrum", frequency(), curves))
    }

    fn panel(&self, caption: &str, x: Axis, curves: Vec<Vec<(f64, f64)>>) -> Panel {
        let highest_db = curves.iter().flatten().map(|point| point.1).fold(SILENCE_DB, f64::max);
        let floor_db = (highest_db - RANGE_DB).max(SILENCE_DB);
        let pens = DISTINCT.map(Pen::line);
        let series = |(curve, pen): (Vec<(f64, f64)>, Pen)| Series {
            points: curve.into_iter().map(|(x, db)| (x, db.max(floor_db))).collect(),
            pen,
        };
        let names = self.named.iter().map(|sound| sound.0).filter(|_| self.named.len() > 1);
        Panel {
            caption: caption.to_owned(),
            x,
            y: linear("Level (dB)", &[]),
            series: curves.into_iter().zip(pens).map(series).collect(),
            key: Key::Strip(pens.into_iter().zip(names).collect()),
        }
    }
}
