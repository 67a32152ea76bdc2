//! The winit loop. It sleeps until there is input, a timer of egui's, or a file to look at.

use super::files::Intent;
use super::graphics::Graphics;
use super::notices::Severity;
use super::platform::{self, SystemDialog};
use super::screen::Screen;
use super::watch;
use super::workbench::Workbench;
use anyhow::{Context, Result, anyhow, bail};
use egui::ViewportId;
use std::panic::{self, AssertUnwindSafe};
use std::pin::Pin;
use std::sync::Arc;
use std::task;
use web_time::{Duration, Instant};
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow};
use winit::window::{Fullscreen, Window, WindowId};

/// After this many faults with no good frame between them, a new device will not help.
const MOST_FAULTS: u32 = 5;
/// A driver that is being reset needs a moment before it gives out a device again.
const RETRY: Duration = Duration::from_millis(500);
/// How often a file dialog is asked for its answer, or a browser for its device.
const ASKING_INTERVAL: Duration = Duration::from_millis(50);
/// More than an 8K screen has. The rest of a larger window stays blank.
const MOST_PIXELS: u32 = 1 << 26;

pub struct Viewer {
    pub workbench: Workbench,
    session: Option<Session>,
    /// A browser takes a while to give a device.
    connecting: Option<Pin<Box<dyn Future<Output = Result<Screen>>>>>,
    window: Option<Arc<Window>>,
    next_frame: Option<Instant>,
    next_poll: Instant,
    file_dialog: Option<SystemDialog>,
    /// Since the last good frame, or `None` before there has been a device.
    faults: Option<u32>,
    pub failure: Option<anyhow::Error>,
}

/// What is thrown away and made again when the device or the surface is lost.
struct Session {
    graphics: Graphics,
    input: egui_winit::State,
    screen: Screen,
    title: String,
}

impl Session {
    fn new(screen: Screen, window: &Arc<Window>) -> Self {
        let graphics =
            Graphics::new(&screen.device, &screen.queue, &screen.adapter, screen.format());
        let (scale, longest_side) =
            (window.scale_factor() as f32, graphics.longest_side() as usize);
        let context = graphics.context.clone();
        let mut input = egui_winit::State::new(
            context,
            ViewportId::ROOT,
            window,
            Some(scale),
            None,
            Some(longest_side),
        );
        // The window may have got the keyboard before there was a session to tell.
        input.egui_input_mut().focused = window.has_focus();
        Self { graphics, input, screen, title: String::new() }
    }

    /// Draws a frame, and returns how soon the next is wanted.
    fn frame(&mut self, window: &Window, workbench: &mut Workbench) -> Duration {
        let longest = self.graphics.longest_side();
        let width = window.inner_size().width.min(longest);
        let height = window.inner_size().height.min(longest).min(MOST_PIXELS / width.max(1));
        if width == 0 || height == 0 {
            return Duration::MAX;
        }
        let mut input = self.input.take_egui_input(window);
        let points = egui::vec2(width as f32, height as f32)
            / egui_winit::pixels_per_point(&self.graphics.context, window);
        input.screen_rect = Some(egui::Rect::from_min_size(egui::Pos2::ZERO, points));
        let mut output = self.graphics.run(workbench, input);
        self.input.handle_platform_output(window, std::mem::take(&mut output.platform_output));

        let texture = self.screen.acquire([width, height]);
        self.graphics.paint(&mut output, texture.as_ref().map(|frame| &frame.texture));
        let delay = output
            .viewport_output
            .get(&ViewportId::ROOT)
            .map_or(Duration::MAX, |root| root.repaint_delay);
        if self.title != workbench.title() {
            self.title = workbench.title();
            platform::set_title(window, workbench);
        }
        let Some(texture) = texture else {
            // A window that is uncovered gets an event.
            return if self.screen.is_occluded { Duration::MAX } else { RETRY };
        };
        window.pre_present_notify();
        self.screen.queue.present(texture);
        delay
    }
}

impl Viewer {
    pub fn new(workbench: Workbench) -> Self {
        let (session, connecting, window, next_frame, file_dialog, faults, failure) =
            Default::default();
        Self {
            workbench,
            session,
            connecting,
            window,
            next_frame,
            next_poll: Instant::now(),
            file_dialog,
            faults,
            failure,
        }
    }

    /// Makes a session if there is none, as soon as a device is to be had.
    fn connect(&mut self, event_loop: &ActiveEventLoop, window: &Arc<Window>) -> Result<()> {
        if self.session.is_some() {
            return Ok(());
        }
        let start =
            || Box::pin(Screen::new(Arc::clone(window), event_loop.owned_display_handle())) as _;
        match self
            .connecting
            .get_or_insert_with(start)
            .as_mut()
            .poll(&mut task::Context::from_waker(task::Waker::noop()))
        {
            task::Poll::Ready(screen) => {
                self.connecting = None;
                self.session = Some(Session::new(screen?, window));
                self.faults.get_or_insert(0);
            }
            task::Poll::Pending => self.next_frame = Some(Instant::now() + ASKING_INTERVAL),
        }
        Ok(())
    }

    fn redraw(&mut self, event_loop: &ActiveEventLoop, window: &Arc<Window>) -> Result<()> {
        self.connect(event_loop, window)?;
        let Some(session) = &mut self.session else { return Ok(()) };
        self.workbench.open_files(&platform::take_files());
        // egui's painter panics if the device is lost under it.
        let delay =
            panic::catch_unwind(AssertUnwindSafe(|| session.frame(window, &mut self.workbench)));
        let requests = &mut self.workbench.requests;
        if std::mem::take(&mut requests.toggle_fullscreen) {
            window.set_fullscreen(
                window.fullscreen().is_none().then_some(Fullscreen::Borderless(None)),
            );
        }
        if let Some(question) = requests.file_dialog.take() {
            self.file_dialog = Some(SystemDialog::open(question, window));
        }
        self.failure = requests.failure.take();
        if std::mem::take(&mut requests.restart_graphics) {
            session.screen.device.destroy();
            window.request_redraw();
        }
        if let Some(fault) = session.screen.fault() {
            bail!(fault);
        }
        self.next_frame = Instant::now().checked_add(delay.map_err(|_| anyhow!("drawing failed"))?);
        self.faults = Some(0);
        Ok(())
    }

    fn recover(&mut self, fault: anyhow::Error) {
        let Some(faults) = &mut self.faults else { return self.failure = Some(fault) };
        self.session = None;
        self.workbench.pointer = Default::default();
        self.next_frame = Some(Instant::now() + RETRY * *faults);
        *faults += 1;
        if *faults == 1 {
            self.workbench.notices.clear();
            self.workbench.notices.post(
                Severity::Warning,
                format!("Graphics restarted: {fault:#}. Your edits are kept."),
            );
        } else if *faults == MOST_FAULTS {
            self.failure = Some(fault.context("the graphics device keeps failing"));
        }
    }
}

impl ApplicationHandler for Viewer {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if self.window.is_none() {
            let attributes = Window::default_attributes().with_title(self.workbench.title());
            let opened =
                platform::open_window(event_loop, attributes).context("cannot open a window");
            let connected = opened.and_then(|window| {
                window.request_redraw();
                self.window = Some(Arc::clone(&window));
                self.connect(event_loop, &window)
            });
            self.failure = connected.err();
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(window) = self.window.clone() else { return };
        match event {
            WindowEvent::RedrawRequested => {
                if let Err(fault) = self.redraw(event_loop, &window) {
                    self.recover(fault);
                }
            }
            WindowEvent::CloseRequested => {
                self.workbench.request(Intent::Quit);
                window.request_redraw();
            }
            WindowEvent::Destroyed if !self.workbench.document.is_modified() => {
                self.workbench.requests.quit = true
            }
            WindowEvent::Destroyed => self.failure = Some(anyhow!("the window was destroyed")),
            event => {
                if self
                    .session
                    .as_mut()
                    .is_some_and(|session| session.input.on_window_event(&window, &event).repaint)
                {
                    window.request_redraw();
                }
            }
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        let window = match &self.window {
            Some(window) if self.failure.is_none() && !self.workbench.requests.quit => window,
            _ => return event_loop.exit(),
        };
        let now = Instant::now();
        if self.next_poll <= now {
            self.next_poll = now + watch::INTERVAL;
            if self.workbench.poll_file() {
                window.request_redraw();
            }
        }
        if let Some(answer) = self.file_dialog.as_mut().and_then(SystemDialog::poll) {
            self.file_dialog = None;
            self.workbench.take_answer(answer);
            window.request_redraw();
        }
        if self.next_frame.take_if(|due| *due <= now).is_some() {
            window.request_redraw();
        }
        let next_poll = self.workbench.file.is_watched().then_some(self.next_poll);
        let next_answer = self.file_dialog.is_some().then(|| now + ASKING_INTERVAL);
        let wake = [self.next_frame, next_poll, next_answer].into_iter().flatten().min();
        event_loop.set_control_flow(wake.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
    }

    /// The surface and the clipboard must go while the display is still connected.
    fn exiting(&mut self, _: &ActiveEventLoop) {
        platform::exiting(self);
        (self.session, self.connecting, self.file_dialog, self.window) = (None, None, None, None);
    }
}
