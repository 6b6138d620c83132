//! One run: from a signal, through an engine, to the report and the files.

use std::io::Write;
use std::path::Path;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use pipefft_hdl::planner::Plan;
use pipefft_sim::frame::{Frame, Spectrum};
use pipefft_sim::measure::Response;
use pipefft_sim::plot::ImageFormat;
use pipefft_sim::stimulus::Framer;

use super::args::{ResultArgs, SignalArgs};
use super::checker::{Checker, Findings};
use super::engine::Engine;
use super::kernel::LoadedKernel;
use super::outputs::{Paths, extension};
use super::report::Report;
use super::run::Run;
use super::schedule::Schedule;
use super::spectra_file::SpectraFile;
use crate::cli::config_args::ConfigArgs;
use crate::failure::{Failure, Result};
use crate::output::{PendingFile, print};

pub struct Session<'a> {
    plan: &'a Plan,
    signal_args: &'a SignalArgs,
    results: &'a ResultArgs,
    schedule: Schedule,
    framer: Framer,
    kernel: Option<Frame>,
    /// How many frames to send. Unknown for a pipe.
    frames: Option<u64>,
    paths: Paths,
    spectra_file: Option<SpectraFile>,
    plot_file: Option<(&'a Path, ImageFormat, PendingFile)>,
}

impl<'a> Session<'a> {
    /// Opens the signal and the outputs, so that a fault in either shows before the run starts.
    pub fn open(
        plan: &'a Plan,
        config_args: &ConfigArgs,
        signal_args: &'a SignalArgs,
        results: &'a ResultArgs,
    ) -> Result<Self> {
        results.check()?;
        let config = &plan.config;
        let schedule = Schedule::new(config, &signal_args.schedule)?;
        let signal = signal_args.open(config, &schedule)?;
        let frames = (signal.info.length).map(|length| schedule.frames_for(length));
        let frames = frames.map(|frames| frames.min(signal_args.most_frames()));
        let average = u64::from(config.average);
        if let Some(frames) = frames.filter(|&frames| frames < average) {
            return Err(too_short(frames, average));
        }
        let kernel =
            LoadedKernel::open(config, signal_args.load_kernel.as_deref(), signal_args.seed)?;
        let read = signal
            .info
            .files
            .iter()
            .chain(kernel.iter().flat_map(|kernel| &kernel.files));
        let mut paths = Paths::reading(&Vec::from_iter(read.cloned()), config_args.file(), config);
        let (mut spectra_file, mut plot_file) = (None, None);
        if let Some(path) = &results.output {
            paths.claim("--output", path)?;
            spectra_file = Some(SpectraFile::create(path, config, schedule.longest_frame())?);
        }
        if let Some(path) = results.plot.as_deref() {
            paths.claim("--plot", path)?;
            plot_file = Some((path, image_format(path)?, PendingFile::create(path)?));
        }
        Ok(Self {
            plan,
            signal_args,
            results,
            schedule,
            framer: Framer::new(signal, config, signal_args.gain),
            kernel: kernel.map(|kernel| kernel.block),
            frames: frames.map(|frames| frames - frames % average),
            paths,
            spectra_file,
            plot_file,
        })
    }

    /// Refuses a further output that would replace an input or another output.
    pub(super) fn claim(&mut self, flag: &'static str, path: &Path) -> Result<()> {
        self.paths.claim(flag, path)
    }

    /// How many samples will be sent, if that is known.
    pub(super) fn samples(&self) -> Option<u64> {
        self.frames.map(|frames| self.schedule.samples_in(frames))
    }

    /// Fails its check if the engine's output differs from the bit-exact model's.
    pub fn run(mut self, engine: &mut dyn Engine) -> Result<()> {
        let findings = self.stream(Some(engine))?;
        self.conclude(engine.name(), &findings)
    }

    pub(super) fn run_model(mut self) -> Result<()> {
        let findings = self.stream(None)?;
        self.conclude("model", &findings)
    }

    fn stream(&mut self, mut engine: Option<&mut dyn Engine>) -> Result<Findings> {
        let mut checker = Checker::new(self.plan, !self.framer.info().is_complex);
        let progress = progress_bar(self.frames);
        let (mut frame, mut done) = (Frame::default(), Vec::new());
        if let Some(kernel) = &self.kernel {
            checker.expect(kernel);
            engine
                .as_mut()
                .map(|engine| engine.push(kernel, &mut done))
                .transpose()?;
        }
        for index in 0..self.frames.unwrap_or(self.signal_args.most_frames()) {
            let length;
            (length, frame.request) = self.schedule.frame(index);
            let has_frame = self.framer.next_frame(length, &mut frame.samples);
            if !has_frame.map_err(Failure::input)? {
                break;
            }
            let modelled = checker.expect(&frame);
            match &mut engine {
                Some(engine) => engine.push(&frame, &mut done)?,
                None => done.extend(modelled.cloned()),
            }
            self.take(&mut done, &mut checker)?;
            progress.inc(1);
            if self
                .spectra_file
                .as_ref()
                .is_some_and(|file| file.is_abandoned)
            {
                break;
            }
        }
        if let Some(engine) = engine {
            engine.finish(&mut done)?;
        }
        self.take(&mut done, &mut checker)?;
        checker.finish()
    }

    fn take(&mut self, done: &mut Vec<Spectrum>, checker: &mut Checker) -> Result<()> {
        for spectrum in done.drain(..) {
            checker.check(&spectrum)?;
            if let Some(file) = &mut self.spectra_file {
                file.add(&spectrum)?;
            }
        }
        Ok(())
    }

    fn conclude(mut self, engine: &'static str, findings: &Findings) -> Result<()> {
        let config = &self.plan.config;
        let Some(levels) = findings.levels.first() else {
            return Err(too_short(self.framer.totals.frames, config.average.into()));
        };
        let is_shown = self.plot_file.is_some() || config.polyphase_taps > 1;
        let response = is_shown
            .then(|| Response::of(self.plan, self.kernel.as_ref()))
            .flatten();
        let run = Run {
            response: response.as_ref(),
            config,
            engine,
            args: self.signal_args,
            info: self.framer.info(),
            input: &self.framer.totals,
            findings,
            levels,
        };
        let report = Report::new(&run);
        if let Some((path, format, file)) = &mut self.plot_file {
            let drawn = report
                .plot()
                .write(*format, file)
                .and_then(|()| file.flush());
            drawn.map_err(|cause| Failure::io("write", path, cause))?;
        }
        self.spectra_file.map(SpectraFile::commit).transpose()?;
        self.plot_file.map(|(.., file)| file.commit()).transpose()?;
        match self.results.json {
            true => print(serde_json::to_string_pretty(&report).map_err(Failure::input)? + "\n")?,
            false if self.results.takes_stdout() => {
                // Nobody is left to tell if standard error is closed too.
                let _ = write!(std::io::stderr(), "{report}");
            }
            false => print(&report)?,
        }
        match findings.first_mismatch {
            None => Ok(()),
            Some((frame, bin)) => Err(Failure::Check(format!(
                "the output differs from the bit-exact model, first in frame {frame}, bin {bin}"
            ))),
        }
    }
}

fn too_short(frames: u64, average: u64) -> Failure {
    Failure::Input(match frames {
        0 => "the input holds no samples".into(),
        _ => format!(
            "`average` is {average}, but the signal ends after frame {frames}; \
             give more frames, or a smaller `average`"
        ),
    })
}

fn image_format(path: &Path) -> Result<ImageFormat> {
    match extension(path).as_str() {
        "svg" => Ok(ImageFormat::Svg),
        "png" => Ok(ImageFormat::Png),
        _ => Err(Failure::input(format!(
            "--plot {} must end in .svg or .png",
            path.display()
        ))),
    }
}

/// Shows on standard error, and only if that is a terminal.
fn progress_bar(frames: Option<u64>) -> ProgressBar {
    let (bar, template) = match frames {
        Some(frames) => (
            ProgressBar::new(frames),
            "{wide_bar} {human_pos} of {human_len} frames, {eta} left",
        ),
        None => (ProgressBar::no_length(), "{human_pos} frames"),
    };
    let style = ProgressStyle::with_template(template).unwrap_or_else(|_| bar.style());
    bar.with_style(style).with_finish(ProgressFinish::AndClear)
}
