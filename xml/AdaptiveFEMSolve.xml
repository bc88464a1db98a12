<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="AdaptiveFEMSolve" class="vtkAdaptiveFEMSolve" label="Adaptive FEM Solve">
      <Documentation short_help="Solve for heat, a potential, waves, elasticity or a system of equations."
                     long_help="Solve for heat, a potential, waves, elasticity or a system of equations on a mesh, an outline or a surface, refining where the error is largest.">
        Solves -div(K grad u) + b.grad u + c u = f, elasticity or a system of equations on the input with finite
        elements, refining the mesh in phases where the error is largest. Each phase is a time step: Apply shows
        the last, and Play shows them all. The first output is the mesh with the solution, and the second is a
        table with a row for each phase. Warp By Vector shows how a solid deforms.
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

      <Results/>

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

      <Shared/>

      <StringVectorProperty name="AvailableNames" command="GetAvailableNames" information_only="1"
                            panel_visibility="default" number_of_elements="1">
        <Documentation>The coordinates, arrays, regions and lines that formulas can use for this input. Boundary
          rules can also use the outward normal nx, ny. Example: inlet, as in u = 100 on inlet.</Documentation>
        <Hints>
          <Widget type="one_liner_wrapped"/>
        </Hints>
      </StringVectorProperty>
      <PropertyGroup label="Kind of problem">
        <Property name="AvailableNames"/>
      </PropertyGroup>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
