<ServerManagerConfiguration>
  <ProxyGroup name="sources">
    <SourceProxy name="AdaptiveFEMGallery" class="vtkAdaptiveFEMGallery" label="Adaptive FEM Gallery">
      <Documentation short_help="Solve a built-in problem with adaptive finite elements."
                     long_help="Solve a built-in problem with adaptive finite elements, one time step for each phase.">
        Solves one of Strata's built-in problems, refining the mesh in phases where the error is largest. Each phase
        is a time step: press Play to watch. The outputs are those of the filter Adaptive FEM Solve. A setting
        that is at its default leaves the problem's own.
      </Documentation>

      <Results/>

      <StringVectorProperty name="Problems" command="GetProblems" information_only="1"
                            si_class="vtkSIDataArrayProperty">
        <Documentation>The names of the built-in problems. Example: lshape.</Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="Problem" command="SetProblem" number_of_elements="1" default_values="lshape">
        <StringListDomain name="choices">
          <RequiredProperties>
            <Property name="Problems" function="ArrayList"/>
          </RequiredProperties>
        </StringListDomain>
        <Documentation>The problem to solve. Example: lshape, whose solution is singular at the inner
          corner.</Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="Description" command="GetDescription" information_only="1"
                            panel_visibility="default" number_of_elements="1">
        <Documentation>The problem that was last applied, with its formulas. Example: source_term = 0.</Documentation>
        <Hints>
          <Widget type="one_liner_wrapped"/>
        </Hints>
      </StringVectorProperty>
      <PropertyGroup label="Equation">
        <Property name="Problem"/>
        <Property name="Description"/>
      </PropertyGroup>

      <Shared/>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
