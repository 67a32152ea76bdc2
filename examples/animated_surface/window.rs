//! The winit loop: one window, redrawn continuously.

use crate::graphics::Graphics;
use crate::{Result, Scene};
use std::time::Instant;
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::window::WindowId;

struct App {
    scene: Option<(Graphics, Scene)>,
    start: Instant,
    outcome: Result<()>,
}

pub fn run() -> Result<()> {
    let mut app = App { scene: None, start: Instant::now(), outcome: Ok(()) };
    EventLoop::new()?.run_app(&mut app)?;
    app.outcome
}

impl App {
    fn open(&mut self, event_loop: &ActiveEventLoop) -> Result<()> {
        let graphics = pollster::block_on(Graphics::new(event_loop))?;
        let scene = crate::create_scene(&graphics)?;
        self.scene = Some((graphics, scene));
        Ok(())
    }

    fn redraw(&mut self) -> Result<()> {
        let Some((graphics, scene)) = &mut self.scene else { return Ok(()) };
        graphics.window.request_redraw();
        crate::draw(graphics, scene, self.start.elapsed().as_secs_f64())
    }

    fn exit_on_error(&mut self, event_loop: &ActiveEventLoop, outcome: Result<()>) {
        if outcome.is_err() {
            self.outcome = outcome;
            event_loop.exit();
        }
    }
}

impl ApplicationHandler for App {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        let outcome = self.open(event_loop);
        self.exit_on_error(event_loop, outcome);
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        match event {
            WindowEvent::CloseRequested => event_loop.exit(),
            WindowEvent::RedrawRequested => {
                let outcome = self.redraw();
                self.exit_on_error(event_loop, outcome);
            }
            _ => {}
        }
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.scene = None;
    }
}
