<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="AdaptiveFEMSolve" class="vtkAdaptiveFEMSolve" label="Adaptive FEM Solve">
      <Documentation short_help="Solve -div(K grad u) + c u = f on a planar mesh or outline."
                     long_help="Solve -div(K grad u) + c u = f on a planar mesh or outline, refining where the error is largest.">
        Solves -div(K grad u) + c u = f on the input with finite elements, refining the mesh in phases where the
        error is largest. Each phase is a time step: press Play to watch, or Last Frame for the final answer. The
        first output is the mesh with the solution u, and the second is a table with a row for each phase.
        Formulas are written as in the Calculator, and can use x, y, z, r, theta and the input's arrays.
      </Documentation>

      <InputProperty name="Input" command="SetInputConnection">
        <ProxyGroupDomain name="groups">
          <Group name="sources"/>
          <Group name="filters"/>
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type">
          <DataType value="vtkDataSet"/>
        </DataTypeDomain>
        <Documentation>Cells that lie in one plane, or lines that enclose an area. Example: a Slice of a solid
          part.</Documentation>
      </InputProperty>

      <StringVectorProperty name="ProblemFile" command="SetProblemFile" number_of_elements="1" default_values="">
        <FileListDomain name="files"/>
        <Documentation>Replaces the settings below with those of a problem file of the strata command. The mesh
          stays this filter's input. Example: plate.ini.</Documentation>
        <Hints>
          <FileChooser extensions="ini" file_description="Strata problem files"/>
          <BrowseLocalFileSystem/>
        </Hints>
      </StringVectorProperty>
      <StringVectorProperty name="SaveProblemAs" number_of_elements="1" default_values=""
                            panel_visibility="advanced">
        <FileListDomain name="files"/>
        <Documentation>On Apply, writes the settings below to a problem file for the strata command. Example:
          plate.ini.</Documentation>
        <Hints>
          <FileChooser extensions="ini" file_description="Strata problem files"/>
          <AcceptAnyFile/>
          <BrowseLocalFileSystem/>
        </Hints>
      </StringVectorProperty>

      <StringVectorProperty name="Diffusion" command="SetOption" initial_string="diffusion"
                            number_of_elements="1" default_values="1">
        <Documentation>K: the conductivity, which must be positive. Example: if(region == 2, 50, 1).</Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="DiffusionY" command="SetOption" initial_string="diffusion_y"
                            number_of_elements="1" default_values="" panel_visibility="advanced">
        <Documentation>The conductivity along y, where it differs from that along x. Example: 0.01.</Documentation>
        <Hints>
          <PlaceholderText>as Diffusion</PlaceholderText>
        </Hints>
      </StringVectorProperty>
      <StringVectorProperty name="DiffusionXY" label="Diffusion XY" command="SetOption" initial_string="diffusion_xy"
                            number_of_elements="1" default_values="0" panel_visibility="advanced">
        <Documentation>The off-diagonal entry of K. Example: 0.5.</Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="Reaction" command="SetOption" initial_string="reaction"
                            number_of_elements="1" default_values="0">
        <Documentation>c: the rate at which u is absorbed. Example: 100.</Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="SourceTerm" command="SetOption" initial_string="source_term"
                            number_of_elements="1" default_values="1">
        <Documentation>f: what is produced in a unit of area; auto derives it from the exact solution. Example:
          exp(-100*(x^2 + y^2)).</Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="ExactSolution" command="SetOption" initial_string="exact_solution"
                            number_of_elements="1" default_values="" panel_visibility="advanced">
        <Documentation>The solution, if it is known. It gives the true errors, and other formulas can call it
          exact. Example: r^(2/3) * sin(2*theta/3).</Documentation>
        <Hints>
          <PlaceholderText>unknown</PlaceholderText>
        </Hints>
      </StringVectorProperty>
      <StringVectorProperty name="Definitions" command="SetOption" initial_string="definitions"
                            number_of_elements="1" default_values="" panel_visibility="advanced">
        <Documentation>Names for use in the other formulas, one on each line. Example: d = hypot(x - 0.5, y -
          0.5).</Documentation>
        <Hints>
          <Widget type="multi_line"/>
        </Hints>
      </StringVectorProperty>
      <StringVectorProperty name="AvailableNames" command="GetAvailableNames" information_only="1"
                            panel_visibility="default" number_of_elements="1">
        <Documentation>The coordinates, arrays, regions and lines that formulas can use for this input. Boundary
          rules can also use the outward normal nx, ny. Example: inlet, as in u = 100 on inlet.</Documentation>
        <Hints>
          <Widget type="one_liner_wrapped"/>
        </Hints>
      </StringVectorProperty>
      <PropertyGroup label="Equation: -div(K grad u) + c u = f">
        <Property name="Diffusion"/>
        <Property name="DiffusionY"/>
        <Property name="DiffusionXY"/>
        <Property name="Reaction"/>
        <Property name="SourceTerm"/>
        <Property name="ExactSolution"/>
        <Property name="Definitions"/>
        <Property name="AvailableNames"/>
      </PropertyGroup>

      <StringVectorProperty name="BoundaryConditions" command="SetOption" initial_string="boundary_conditions"
                            number_of_elements="1" default_values="u = 0">
        <Documentation>One rule on each line, for u or for the flux that flows in. The first rule that fits an edge
          wins, and an edge that none fits is insulated. Example: u = 100 on x == 0, and on the next line flux =
          5*(20 - u).</Documentation>
        <Hints>
          <Widget type="multi_line"/>
        </Hints>
      </StringVectorProperty>
      <PropertyGroup label="Boundary conditions">
        <Property name="BoundaryConditions"/>
      </PropertyGroup>

      <StringVectorProperty name="Interpolate" command="SetOption" initial_string="interpolate"
                            number_of_elements="1" default_values="">
        <Documentation>A formula or a point array to adapt the mesh to. The equation and the boundary conditions
          are then ignored, and u is the interpolant. Example: Elevation.</Documentation>
        <Hints>
          <PlaceholderText>nothing: solve the equation</PlaceholderText>
        </Hints>
      </StringVectorProperty>
      <PropertyGroup label="Without an equation">
        <Property name="Interpolate"/>
      </PropertyGroup>

      <Shared/>

      <StringVectorProperty name="MergePoints" command="SetOption" initial_string="merge_points"
                            number_of_elements="1" default_values="auto" panel_visibility="advanced">
        <StringListDomain name="choices">
          <String value="auto"/>
          <String value="on"/>
          <String value="off"/>
        </StringListDomain>
        <Documentation>Whether points at the same place are one. auto merges them only if no two cells share an
          edge, so that a slit stays open. Example: on, for patches that were meshed separately.</Documentation>
      </StringVectorProperty>
      <IntVectorProperty name="Remesh" command="SetNumber" initial_string="remesh"
                         number_of_elements="1" default_values="0" panel_visibility="advanced">
        <BooleanDomain name="bool"/>
        <Documentation>Keep the boundaries, regions and named lines, and mesh the inside anew. Example: on, for the
          slivers of an STL file.</Documentation>
      </IntVectorProperty>
      <PropertyGroup label="Start mesh">
        <Property name="MergePoints"/>
        <Property name="Remesh"/>
      </PropertyGroup>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
