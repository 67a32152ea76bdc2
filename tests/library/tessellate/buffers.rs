//! Fixed meshes in GPU buffers: limits, callers' buffers, updates and faults.

use super::devices::gpu::{self, buffer, read, submit};
use super::devices::plan;
use super::judge::position;
use super::models;
use casteljau::gpu::{Error, FixedMesh, Headless, MeshBuffers, Target, Tessellator};
use casteljau::wgpu::{self, BufferUsages};
use casteljau::{Detail, Mesh, Model, Parameter, Vertex, gallery};
use fastrand::Rng;

const OUTPUT: BufferUsages = BufferUsages::STORAGE.union(BufferUsages::COPY_SRC);

#[track_caller]
fn assert_close(found: &[Vertex], expected: &Mesh) {
    assert_eq!(found.len(), expected.vertices().len());
    for (index, (found, expected)) in found.iter().zip(expected.vertices()).enumerate() {
        assert!(position(found).distance(position(expected)) < 1e-5, "vertex {index}");
        assert!(
            found.normal.iter().zip(expected.normal).all(|(a, b)| (a - b).abs() < 1e-3),
            "vertex {index}"
        );
    }
}

fn indices(mesh: &Mesh) -> Vec<u32> {
    [mesh.triangles().as_flattened(), mesh.segments().as_flattened()].concat()
}

pub fn device_with_small_bindings(bytes: u64) -> (wgpu::Device, wgpu::Queue) {
    let descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor {
        backends: wgpu::Backends::from_comma_list(&crate::backends::backends()[0]),
        ..descriptor
    });
    let adapter = pollster::block_on(instance.request_adapter(&Default::default())).unwrap();
    let required_limits = wgpu::Limits {
        max_storage_buffer_binding_size: bytes,
        ..wgpu::Limits::default().or_worse_values_from(&adapter.limits())
    };
    pollster::block_on(
        adapter.request_device(&wgpu::DeviceDescriptor { required_limits, ..Default::default() }),
    )
    .unwrap()
}

#[test]
fn work_beyond_a_binding_is_split() {
    let (device, queue) = device_with_small_bindings(16 << 10);
    let tessellator = Tessellator::new(&device, &queue);
    let rng = &mut Rng::with_seed(0);
    let mut many = models::sheet(20, 3);
    many.push(models::triangle(rng, 3));
    (0..600).for_each(|_| many.push(models::curve(rng, 3)));
    for (model, rate) in [(many, 3), (models::sheet(1, 3), 100)] {
        let plan = plan(&model, Detail::Grid(rate));
        let (mesh, expected) = (FixedMesh::new(&tessellator, &plan).unwrap(), plan.mesh().unwrap());
        submit(&device, &queue, |encoder| mesh.record(encoder));
        assert_close(
            &read(&device, &queue, mesh.buffers().vertices(), plan.vertex_count()),
            &expected,
        );
        assert!(
            read::<u32>(&device, &queue, mesh.buffers().indices(), plan.index_count())
                == indices(&expected)
        );
        let parameters: Vec<Parameter> =
            read(&device, &queue, mesh.buffers().parameters().unwrap(), plan.vertex_count());
        assert!(parameters.iter().zip(expected.parameters()).all(|(a, b)| a.shape == b.shape));
    }
}

#[test]
fn a_mesh_of_many_windows_and_dispatch_rows_comes_back_whole() {
    let plan = plan(&models::sheet(130, 3), Detail::Grid(7));
    let (mesh, expected) = (gpu::first().headless.mesh(&plan).unwrap(), plan.mesh().unwrap());
    assert_close(mesh.vertices(), &expected);
    assert!(mesh.triangles() == expected.triangles());
}

#[test]
fn a_mesh_beyond_one_buffer_is_an_error() {
    let plan = plan(&models::sheet(1, 3), Detail::Grid(4000));
    assert!(matches!(
        FixedMesh::new(&gpu::first().tessellator, &plan),
        Err(Error::BufferSize { .. })
    ));
}

#[test]
fn a_mesh_goes_into_a_slice_of_the_callers_buffer() {
    let gpu = gpu::first();
    let plan = plan(&gallery::model("teapot").unwrap(), Detail::Grid(4));
    let (start, length) = (768, 24 * plan.vertex_count() as u64);
    let [vertices, index_buffer] = [start + length + 24, 4 * plan.index_count() as u64]
        .map(|size| buffer(gpu.headless.device(), OUTPUT, size));
    let with = |slice| {
        FixedMesh::with_target(&gpu.tessellator, &plan, Target::new(slice, index_buffer.slice(..)))
    };
    let mesh = with(vertices.slice(start..start + length)).unwrap();
    gpu.submit(|encoder| mesh.record(encoder));
    let found: Vec<Vertex> = gpu.read(&vertices, plan.vertex_count() + 33);
    assert_close(&found[32..found.len() - 1], &plan.mesh().unwrap());
    assert_eq!([found[31], found[found.len() - 1]], [Vertex::default(); 2]);
    assert_eq!(
        gpu.read::<u32>(mesh.buffers().draws(), 6)[..],
        [plan.index_count() as u32, 1, 0, 0, 0, 0]
    );

    let not_storage = buffer(gpu.headless.device(), BufferUsages::VERTEX, length);
    for slice in [vertices.slice(..length - 24), vertices.slice(24..), not_storage.slice(..)] {
        assert!(matches!(with(slice), Err(Error::Target { buffer: "vertex", .. })));
    }
}

#[test]
fn an_update_matches_a_new_mesh_or_changes_nothing() {
    let gpu = gpu::first();
    let flat = models::sheet(5, 3);
    let mut mesh = FixedMesh::new(&gpu.tessellator, &plan(&flat, Detail::Grid(5))).unwrap();
    let corner = flat.shapes()[12].points()[0];
    let bent =
        models::mapped(
            &flat,
            |point| if point.distance(corner) < 0.1 { point.with_z(0.3) } else { point },
        );
    let changed: Vec<_> =
        (0..25).filter(|&shape| flat.shapes()[shape] != bent.shapes()[shape]).collect();
    assert_eq!(changed.len(), 4);
    let mut update = |model: &Model, changed: &[usize]| mesh.update(model, changed);
    update(&bent, &changed).unwrap();

    let mut torn = bent.clone();
    torn.shapes_mut()[12] = flat.shapes()[12].clone();
    assert!(matches!(update(&torn, &[12]), Err(Error::EdgeOpened { .. })));
    torn.shapes_mut()[12] = models::weighted(bent.shapes()[12].clone(), &mut Rng::new(), 1.0);
    assert!(matches!(update(&torn, &[12]), Err(Error::ShapeChanged { shape: 12, .. })));
    torn.shapes_mut()[12] = models::curve(&mut Rng::new(), 3).into();
    assert!(matches!(update(&torn, &[13]), Err(Error::ShapeChanged { shape: 12, .. })));
    assert!(matches!(update(&bent, &[25]), Err(Error::ShapeChanged { shape: 25, .. })));
    assert!(matches!(update(&models::sheet(4, 3), &[]), Err(Error::ShapeChanged { .. })));

    gpu.submit(|encoder| mesh.record_vertices(encoder));
    let expected = plan(&bent, Detail::Grid(5)).mesh().unwrap();
    assert_close(&gpu.read(mesh.buffers().vertices(), expected.vertices().len()), &expected);
}

#[test]
fn a_destroyed_device_is_an_error() {
    let headless = Headless::new().unwrap();
    headless.device().destroy();
    let error = headless.mesh(&plan(&models::sheet(1, 1), Detail::Grid(2))).unwrap_err();
    assert_eq!(error.to_string(), "the graphics device failed: it was destroyed");
}

#[test]
fn a_missing_adapter_says_what_to_install() {
    let error = Headless::with_backends(wgpu::Backends::empty()).unwrap_err();
    assert!(error.to_string().contains("mesa-vulkan-drivers"), "{error}");
}

#[test]
fn an_adapter_that_does_not_suit_is_named_with_what_it_lacks() {
    let limits = wgpu::Limits {
        max_texture_dimension_2d: u32::MAX,
        ..wgpu::Limits::downlevel_webgl2_defaults()
    };
    let choice = casteljau::gpu::AdapterChoice::new().with_limits(limits);
    let message = Headless::with_choice(&choice).unwrap_err().to_string();
    assert!(message.contains(&Headless::new().unwrap().adapter().name), "{message}");
    assert!(
        message.contains("max_texture_dimension_2d") && !message.contains("install"),
        "{message}"
    );
}

#[test]
fn surfaces_and_curves_draw_with_the_published_layouts() {
    const SHADER: &str = "
        struct Out { @builtin(position) at: vec4f, @location(0) colour: vec4f }
        @vertex fn vertex(@location(0) at: vec3f, @location(1) normal: vec3f, @location(3) shape: u32) -> Out {
            return Out(vec4(at, 1.0), vec4(normal.z, f32(shape), 0.0, 1.0));
        }
        @fragment fn fragment(in: Out) -> @location(0) vec4f { return in.colour; }";
    let gpu = gpu::first();
    let device = gpu.headless.device();
    // The square covers the left half of one row of pixels, and the line its right half.
    let mut model = Model::from_iter([models::quad(
        [[-1.0, -1.0], [0.0, -1.0], [0.0, 1.0], [-1.0, 1.0]].map(|[x, y]| [x, y, 0.5]),
    )]);
    model.push(casteljau::Curve::new([[0.0, 0.0, 0.5], [1.0, 0.0, 0.5]]).unwrap());
    let mesh = FixedMesh::new(&gpu.tessellator, &plan(&model, Detail::Grid(3))).unwrap();
    let (module, format) = (
        device.create_shader_module(wgpu::ShaderModuleDescriptor {
            label: None,
            source: wgpu::ShaderSource::Wgsl(SHADER.into()),
        }),
        wgpu::TextureFormat::Rgba8Unorm,
    );
    let pipeline = |topology| {
        device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: None,
            layout: None,
            vertex: wgpu::VertexState {
                module: &module,
                entry_point: None,
                compilation_options: Default::default(),
                buffers: &[Some(MeshBuffers::VERTEX_LAYOUT), Some(MeshBuffers::PARAMETER_LAYOUT)],
            },
            fragment: Some(wgpu::FragmentState {
                module: &module,
                entry_point: None,
                compilation_options: Default::default(),
                targets: &[Some(format.into())],
            }),
            primitive: wgpu::PrimitiveState {
                topology,
                cull_mode: Some(wgpu::Face::Back),
                ..Default::default()
            },
            depth_stencil: None,
            multisample: Default::default(),
            multiview_mask: None,
            cache: None,
        })
    };
    let size = wgpu::Extent3d { width: 64, ..Default::default() };
    let usage = wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC;
    let texture = device.create_texture(&wgpu::TextureDescriptor {
        label: None,
        size,
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage,
        view_formats: &[],
    });
    let pixels = buffer(device, BufferUsages::COPY_DST | BufferUsages::COPY_SRC, 256);
    gpu.submit(|encoder| {
        mesh.record(encoder);
        let view = &texture.create_view(&Default::default());
        let colour = wgpu::RenderPassColorAttachment {
            view,
            depth_slice: None,
            resolve_target: None,
            ops: Default::default(),
        };
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(colour)],
            ..Default::default()
        });
        pass.set_pipeline(&pipeline(wgpu::PrimitiveTopology::TriangleList));
        mesh.buffers().draw_surfaces(&mut pass);
        pass.set_pipeline(&pipeline(wgpu::PrimitiveTopology::LineList));
        mesh.buffers().draw_curves(&mut pass);
        drop(pass);
        encoder.copy_texture_to_buffer(
            texture.as_image_copy(),
            wgpu::TexelCopyBufferInfo { buffer: &pixels, layout: Default::default() },
            size,
        );
    });
    let pixels: Vec<[u8; 4]> = gpu.read(&pixels, 64);
    assert_eq!([pixels[15], pixels[47]], [[255, 0, 0, 255], [0, 255, 0, 255]]);
}
